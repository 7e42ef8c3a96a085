// Shows text or offers a download.

import { concat } from '../core/codec.js';
import type { Bytes } from '../core/options.js';
import { button, element } from './dom.js';
import { formatSize, visible } from './text.js';

const MAX_SHOWN_BYTES = 1 << 20;

function textOf(pieces: Bytes[]): string | undefined {
  try {
    const text = new TextDecoder('utf-8', { fatal: true }).decode(concat(pieces));
    return text.includes('\0') ? undefined : text;
  } catch {
    return undefined;
  }
}

/** The blob is made only now, since a browser may keep a large one on disk. Its type keeps it from being rendered. */
export function download(parts: BlobPart[], name: string): void {
  const href = URL.createObjectURL(new Blob(parts, { type: 'application/octet-stream' }));
  element('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** `shown` is selected if the browser does not allow copying. */
export function copyButton(label: string, text: string, shown: HTMLElement): HTMLElement[] {
  const status = element('span', { class: 'hint', role: 'status' });
  const copy = async () => {
    try {
      await navigator.clipboard.writeText(text);
      status.textContent = 'Copied.';
    } catch {
      getSelection()?.selectAllChildren(shown);
      status.textContent = 'The text is selected. Copy it with your browser.';
    }
  };
  return [button(label, copy), status];
}

/** `fileName` is told whether the content is text. */
export function output(title: string, pieces: Bytes[], fileName: (isText: boolean) => string, style = ''): HTMLElement {
  const size = pieces.reduce((sum, piece) => sum + piece.length, 0);
  const text = size <= MAX_SHOWN_BYTES ? textOf(pieces) : undefined;
  const name = fileName(text !== undefined);
  const save = button(`Download ${name}`, () => download(pieces, name), text === undefined ? 'primary' : '');
  const box = element('div', { class: 'output', tabindex: '-1' }, element('h2', {}, title));
  if (!text) {
    const why = size === 0 ? 'It is empty.' : `It is ${formatSize(size)}, and is offered as a file.`;
    box.append(element('p', { class: 'hint' }, why), element('div', { class: 'actions' }, save));
  } else {
    const shown = element('pre', { class: style, tabindex: '0', role: 'group', 'aria-label': title }, visible(text));
    box.append(shown, element('div', { class: 'actions' }, save, ...copyButton('Copy', text, shown)));
  }
  return box;
}
