// Shows text or offers a download.

import { concat } from '../core/codec.js';
import type { Bytes } from '../core/options.js';
import { actions, button, element } from './dom.js';
import { formatSize, visible } from './text.js';

const MAX_TEXT_BYTES = 1 << 20;
/** Some text, such as a long run of accents, takes a browser quadratic time to lay out. */
const MAX_SHOWN_LENGTH = 20_000;

const newDecoder = () => new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

function isText(pieces: Bytes[]): boolean {
  const decoder = newDecoder();
  try {
    return pieces.every((piece) => !decoder.decode(piece, { stream: true }).includes('\0')) && decoder.decode() === '';
  } catch {
    return false;
  }
}

/** The blob is made only now, since a browser may keep a large one on disk. Its type keeps it from being rendered. */
export function download(parts: BlobPart[], name: string): void {
  const href = URL.createObjectURL(new Blob(parts, { type: 'application/octet-stream' }));
  element('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** `shown`, if it holds all of the text, is selected where the browser does not allow copying. */
export function copyButton(label: string, text: string, shown: HTMLElement): HTMLElement[] {
  const status = element('span', { class: 'hint', role: 'status' });
  const copy = async () => {
    try {
      await navigator.clipboard.writeText(text);
      status.textContent = 'Copied.';
    } catch {
      const isWhole = shown.textContent === text;
      if (isWhole) getSelection()?.selectAllChildren(shown);
      status.textContent = isWhole ? 'The text is selected. Copy it with your browser.' : 'Your browser does not allow copying.';
    }
  };
  return [button(label, copy), status];
}

/** `fileName` is told whether the content is text. */
export function output(title: string, pieces: Bytes[], fileName: (isText: boolean) => string, style = ''): HTMLElement {
  const size = pieces.reduce((sum, piece) => sum + piece.length, 0);
  const isTextual = isText(pieces);
  const text = isTextual && size <= MAX_TEXT_BYTES ? newDecoder().decode(concat(pieces)) : undefined;
  const name = fileName(isTextual);
  const save = button(`Download ${visible(name)}`, () => download(pieces, name), text === undefined ? 'primary' : '');
  const box = element('div', { class: 'output', tabindex: '-1' }, element('h3', {}, title));
  if (!text) {
    const why = size === 0 ? 'It is empty.' : `It is ${formatSize(size)}, and is offered as a file.`;
    box.append(element('p', { class: 'hint' }, why), actions(save));
  } else {
    const whole = visible(text);
    const shown = element('pre', { class: style, tabindex: '0', role: 'group', 'aria-label': title }, whole.slice(0, MAX_SHOWN_LENGTH));
    if (whole.length > MAX_SHOWN_LENGTH) {
      box.append(element('p', {}, `Only the start is shown. Download or copy it to get all ${formatSize(size)}.`));
    }
    box.append(shown, actions(save, ...copyButton('Copy', text, shown)));
  }
  if (name.startsWith('.')) box.append(element('p', { class: 'hint' }, 'If your browser drops the dot at the start of the name, put it back.'));
  return box;
}
