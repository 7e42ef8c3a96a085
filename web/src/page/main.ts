import { CheckView } from './check-view.js';
import { byId } from './dom.js';
import { KeysView } from './keys-view.js';
import { OpenView } from './open-view.js';
import { startTabs } from './tabs.js';
import { WriteView } from './write-view.js';

const DOUBLE_CLICK_MS = 700;
const DOUBLE_CLICK_PIXELS = 12;

/** The browser would show such a file in place of the page. */
function ignoreDropsBesideFields(): void {
  for (const name of ['dragover', 'drop'] as const) {
    addEventListener(name, (event) => {
      if (event.defaultPrevented || !event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      event.dataTransfer.dropEffect = 'none';
    });
  }
}

/** The second click would land on whatever the first has put under the pointer, such as Cancel. */
function ignoreDoubleClicksOnSubmit(): void {
  let submitted: MouseEvent | undefined;
  const check = (event: MouseEvent) => {
    const isRepeat =
      submitted &&
      event.target !== submitted.target &&
      event.timeStamp - submitted.timeStamp < DOUBLE_CLICK_MS &&
      Math.hypot(event.clientX - submitted.clientX, event.clientY - submitted.clientY) < DOUBLE_CLICK_PIXELS;
    if (isRepeat) {
      event.preventDefault();
      event.stopPropagation();
    } else {
      const isByPointer = event.detail > 0;
      submitted = isByPointer && (event.target as HTMLButtonElement).type === 'submit' ? event : undefined;
    }
  };
  addEventListener('click', check, { capture: true });
}

function start(): void {
  const check = new CheckView();
  new OpenView((signature) => check.startWith(signature));
  new WriteView();
  new KeysView();
  ignoreDropsBesideFields();
  ignoreDoubleClicksOnSubmit();
  byId('unsupported').hidden = true;
  startTabs();
}

if ('WebAssembly' in globalThis && 'DecompressionStream' in globalThis) start();
