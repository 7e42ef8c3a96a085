import { byId } from './dom.js';
import { KeysView } from './keys-view.js';
import { OpenView } from './open-view.js';
import { WriteView } from './write-view.js';

const VIEWS = ['open', 'write', 'keys'] as const;
type View = (typeof VIEWS)[number];

function select(selected: View): void {
  for (const view of VIEWS) {
    byId(`${view}-panel`).hidden = view !== selected;
    byId(`${view}-tab`).setAttribute('aria-selected', String(view === selected));
    byId(`${view}-tab`).tabIndex = view === selected ? 0 : -1;
  }
}

function start(): void {
  const open = new OpenView();
  new WriteView();
  new KeysView();
  for (const [index, view] of VIEWS.entries()) {
    const moves: Record<string, View | undefined> = {
      ArrowLeft: VIEWS.at(index - 1),
      ArrowRight: VIEWS[(index + 1) % VIEWS.length],
      Home: VIEWS[0],
      End: VIEWS.at(-1),
    };
    byId(`${view}-tab`).addEventListener('click', () => select(view));
    byId(`${view}-tab`).addEventListener('keydown', (event) => {
      const next = moves[event.key];
      if (!next) return;
      event.preventDefault();
      select(next);
      byId(`${next}-tab`).focus();
    });
  }

  // A file that is dropped beside a field would replace the page. It is never taken as plaintext, since it may be a key.
  addEventListener('dragover', (event) => event.dataTransfer?.types.includes('Files') && event.preventDefault());
  addEventListener('drop', (event) => {
    if (!byId('open-panel').hidden) open.takeDropped(event);
    if (event.dataTransfer?.files.length) event.preventDefault();
  });

  byId('unsupported').hidden = true;
  byId('tabs').hidden = false;
  select('open');
}

if ('WebAssembly' in globalThis && 'DecompressionStream' in globalThis) start();
