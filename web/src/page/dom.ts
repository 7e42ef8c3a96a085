// Small helpers for the DOM. Strings become text nodes, so nothing here can turn text into markup.

export type Child = Node | string | false | null | undefined;

export function byId<E extends HTMLElement = HTMLElement>(id: string): E {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found as E;
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string>,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const created = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) created.setAttribute(name, value);
  created.append(...children.filter((child): child is Node | string => Boolean(child)));
  return created;
}

export function button(label: string, onClick: () => void, className = ''): HTMLButtonElement {
  const created = element('button', { type: 'button', class: className }, label);
  created.addEventListener('click', onClick);
  return created;
}

export function actions(...buttons: Child[]): HTMLElement {
  return element('div', { class: 'actions' }, ...buttons);
}

export type Tone = 'plain' | 'good' | 'caution' | 'bad';

/** A string among `content` becomes a paragraph. */
export function banner(tone: Tone, title: string, ...content: Child[]): HTMLElement {
  const blocks = content.map((child) => (typeof child === 'string' && child ? element('p', {}, child) : child));
  return element('div', { class: `banner ${tone}`, tabindex: '-1' }, element('h2', {}, title), ...blocks);
}

/** A post-quantum key would fill the screen. */
export const isLongKey = (key: string): boolean => key.length > 200;

function keyItems(key: string): HTMLElement[] {
  if (!isLongKey(key)) return [element('dd', {}, element('code', {}, key))];
  const length = `The key goes on: it has ${key.length.toLocaleString('en')} characters.`;
  return [element('dd', { class: 'long' }, element('code', {}, key)), element('dd', { class: 'hint' }, length)];
}

/** A list of the keys that are present, each under its label. */
export function keyList(keys: Record<string, string | null>): HTMLElement {
  const rows = Object.entries(keys).flatMap(([label, key]) => (key ? [element('dt', {}, label), ...keyItems(key)] : []));
  return element('dl', {}, ...rows);
}

export function details(summary: string, ...content: Child[]): HTMLElement {
  return element('details', {}, element('summary', {}, summary), ...content);
}
