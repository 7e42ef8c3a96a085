import { button, element } from './dom.js';
import { Field } from './field.js';
import { formatSize, visible } from './text.js';

export interface SizeLimit {
  bytes: number;
  /** What to do with a larger file. */
  advice: () => string;
}

export const KEY_LIMIT: SizeLimit = { bytes: 16 << 20, advice: () => 'Check that it is the right file.' };
/** The input and the output are both held in memory, which a phone has little of. */
export const MAX_DATA_BYTES = 256 << 20;

/** A field that takes text or a file. Choosing a file fires `input`, as typing does. */
export class SourceField extends Field {
  file: File | undefined;
  private readonly zone: HTMLElement;
  private readonly chosen = element('div', { class: 'file', role: 'group', tabindex: '-1', hidden: '' });
  private problem: string | undefined;

  /** With `takeTwo`, it accepts two files at once, and its drop zone stays for a second one. */
  constructor(
    id: string,
    what: string,
    private readonly limit: SizeLimit,
    private readonly takeTwo?: (first: File, second: File) => void,
  ) {
    super(id);
    const picker = element('input', { type: 'file', id: `${id}-file`, hidden: '' });
    picker.multiple = takeTwo !== undefined;
    picker.addEventListener('input', (event) => event.stopPropagation());
    picker.addEventListener('change', () => {
      this.take(picker.files);
      picker.value = '';
    });
    this.zone = element('div', { class: 'zone' }, button(`Choose ${what}`, () => picker.click(), 'link'), ' or drop it here');
    this.chosen.setAttribute('aria-label', this.label);
    this.chosen.setAttribute('aria-describedby', `${id}-error`);
    this.control.after(this.chosen);
    this.box.append(this.zone, picker);

    this.box.addEventListener('dragover', () => this.box.classList.add('dropping'));
    this.box.addEventListener('dragleave', () => this.box.classList.remove('dropping'));
    this.box.addEventListener('drop', (event) => this.takeDropped(event));
  }

  /** Undefined if the field is empty or hidden, or its file is refused. */
  get value(): File | string | undefined {
    return this.isShown && !this.problem ? (this.file ?? this.text) : undefined;
  }

  /** Like `value`, for keys and messages, where text of only spaces is nothing. */
  get filledValue(): File | string | undefined {
    return typeof this.value === 'string' && !this.value.trim() ? undefined : this.value;
  }

  override get refusal(): string | undefined {
    return this.isShown ? this.problem : undefined;
  }

  override focus(): void {
    (this.file ? this.chosen : this.control).focus();
  }

  override setText(text: string): void {
    this.showFile(undefined);
    super.setText(text);
  }

  setValue(value: File | string): void {
    if (typeof value === 'string') return this.setText(value);
    const tooLarge = `That file is over the limit of ${formatSize(this.limit.bytes)}. ${this.limit.advice()}`;
    this.setFile(value, value.size > this.limit.bytes ? tooLarge : undefined);
  }

  takeDropped(event: DragEvent): void {
    this.box.classList.remove('dropping');
    if (event.defaultPrevented || !event.dataTransfer?.files.length) return;
    event.preventDefault();
    this.take(event.dataTransfer.files);
  }

  private take(files: FileList | null): void {
    const [first, second, third] = Array.from(files ?? []);
    if (!first) return;
    if (!second) this.setValue(first);
    else if (this.takeTwo && !third) this.takeTwo(first, second);
    else this.setFile(first, this.takeTwo ? 'Give one file, or a file and its signature.' : 'Give one file at a time.');
  }

  /** A refused file takes the field's place too, so that what was there before is not mistaken for it. */
  private setFile(file: File | undefined, problem?: string): void {
    this.showFile(file);
    this.problem = problem;
    this.focus();
    this.control.dispatchEvent(new Event('input', { bubbles: true }));
    if (problem) this.showError(problem);
  }

  private showFile(file: File | undefined): void {
    this.file = file;
    this.problem = undefined;
    this.control.hidden = file !== undefined;
    this.zone.hidden = file !== undefined && !this.takeTwo;
    this.chosen.hidden = file === undefined;
    this.chosen.replaceChildren();
    if (!file) return;
    const name = visible(file.name);
    const remove = button('Remove', () => this.setFile(undefined), 'link');
    remove.setAttribute('aria-label', `Remove ${name}`);
    const size = element('span', { class: 'hint' }, ` ${formatSize(file.size)}`);
    this.chosen.append(element('span', {}, element('bdi', {}, name), size), remove);
  }
}
