import { byId } from './dom.js';

const TABS = ['open', 'check', 'write', 'keys'] as const;
type Tab = (typeof TABS)[number];

export function selectTab(selected: Tab): void {
  for (const tab of TABS) {
    byId(`${tab}-panel`).hidden = tab !== selected;
    byId(`${tab}-tab`).setAttribute('aria-selected', String(tab === selected));
    byId(`${tab}-tab`).tabIndex = tab === selected ? 0 : -1;
  }
}

export function startTabs(): void {
  for (const [index, tab] of TABS.entries()) {
    const moves: Record<string, Tab | undefined> = {
      ArrowLeft: TABS.at(index - 1),
      ArrowRight: TABS[(index + 1) % TABS.length],
      Home: TABS[0],
      End: TABS.at(-1),
    };
    byId(`${tab}-tab`).addEventListener('click', () => selectTab(tab));
    byId(`${tab}-tab`).addEventListener('keydown', (event) => {
      const next = moves[event.key];
      if (!next) return;
      event.preventDefault();
      selectTab(next);
      byId(`${next}-tab`).focus();
    });
  }
  byId('tabs').hidden = false;
  selectTab('open');
}
