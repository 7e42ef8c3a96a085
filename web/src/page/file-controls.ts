// What a field needs to take files.

import { button, element } from './dom.js';
import { formatSize, visible } from './text.js';

/** Adds a zone to `box`, which is a field's. Files that are chosen there, or dropped on the field, go to `take`. */
export function addFileZone(box: HTMLElement, id: string, what: string, isMultiple: boolean, take: (files: File[]) => void): HTMLElement {
  const picker = element('input', { type: 'file', id: `${id}-file`, hidden: '' });
  picker.multiple = isMultiple;
  picker.addEventListener('input', (event) => event.stopPropagation());
  picker.addEventListener('change', () => {
    take(Array.from(picker.files ?? []));
    picker.value = '';
  });
  const zone = element('div', { class: 'zone' }, button(`Choose ${what}`, () => picker.click(), 'link'), ' or drop it here');
  box.append(zone, picker);

  box.addEventListener('dragover', (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    box.classList.add('dropping');
  });
  box.addEventListener('dragleave', () => box.classList.remove('dropping'));
  box.addEventListener('drop', (event) => {
    box.classList.remove('dropping');
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    take(Array.from(event.dataTransfer.files));
  });
  return zone;
}

/** The name and the size of `file`, and a button. */
export function describeFile(file: File, onRemove: () => void): HTMLElement[] {
  const name = visible(file.name);
  const remove = button('Remove', onRemove, 'link');
  remove.setAttribute('aria-label', `Remove ${name}`);
  const size = element('span', { class: 'hint' }, ` ${formatSize(file.size)}`);
  return [element('span', {}, element('bdi', {}, name), size), remove];
}
