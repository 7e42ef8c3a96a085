import { button, byId, element } from './dom.js';
import { formatSize, visible } from './text.js';

/** A labelled control of a form, with a place for its error. */
export class Field {
  protected readonly control: HTMLInputElement | HTMLTextAreaElement;
  protected readonly box: HTMLElement;
  private readonly error: HTMLElement;

  constructor(id: string) {
    this.control = byId(id);
    this.box = this.control.parentElement as HTMLElement;
    this.error = element('p', { id: `${id}-error`, class: 'field-error', role: 'alert' });
    this.control.after(this.error);
    this.box.querySelector('.hint')?.setAttribute('id', `${id}-hint`);
    this.control.setAttribute('aria-describedby', `${id}-hint ${id}-error`);
    // A browser may send what is typed to a spelling service, or keep it for later.
    for (const name of ['autocomplete', 'autocapitalize', 'autocorrect']) this.control.setAttribute(name, 'off');
    this.control.spellcheck = false;
    this.box.addEventListener('input', () => this.clearError());
  }

  get isShown(): boolean {
    return !this.box.hidden;
  }

  set isShown(isShown: boolean) {
    this.box.hidden = !isShown;
  }

  /** Undefined if the field is empty or hidden. */
  get text(): string | undefined {
    return (this.isShown && this.control.value) || undefined;
  }

  /** Why the field's content cannot be used. */
  get refusal(): string | undefined {
    return undefined;
  }

  clear(): void {
    this.control.value = '';
  }

  focus(): void {
    this.control.focus();
  }

  showError(message: string): void {
    this.error.textContent = message;
    this.control.setAttribute('aria-invalid', 'true');
    this.focus();
  }

  clearError(): void {
    this.error.textContent = '';
    this.control.removeAttribute('aria-invalid');
  }
}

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
  private readonly chooser: HTMLButtonElement;
  private readonly chosen = element('div', { class: 'file', role: 'group', tabindex: '-1', hidden: '' });
  private problem: string | undefined;

  constructor(
    id: string,
    what: string,
    private readonly limit: SizeLimit,
  ) {
    super(id);
    const picker = element('input', { type: 'file', id: `${id}-file`, hidden: '' });
    picker.addEventListener('input', (event) => event.stopPropagation());
    picker.addEventListener('change', () => {
      this.take(picker.files);
      picker.value = '';
    });
    this.chooser = button(`Choose ${what}`, () => picker.click(), 'link');
    this.chosen.setAttribute('aria-label', this.box.querySelector('label')?.textContent ?? '');
    this.chosen.setAttribute('aria-describedby', `${id}-error`);
    this.control.after(this.chosen);
    this.box.append(this.chooser, picker);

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

  takeDropped(event: DragEvent): void {
    this.box.classList.remove('dropping');
    if (event.defaultPrevented || !event.dataTransfer?.files.length) return;
    event.preventDefault();
    this.take(event.dataTransfer.files);
  }

  private take(files: FileList | null): void {
    const file = files?.[0];
    if (!file) return;
    const tooLarge = `That file is over the limit of ${formatSize(this.limit.bytes)}. ${this.limit.advice()}`;
    this.setFile(file, files.length > 1 ? 'Give one file at a time.' : file.size > this.limit.bytes ? tooLarge : undefined);
  }

  /** A refused file takes the field's place too, so that what was there before is not mistaken for it. */
  private setFile(file: File | undefined, problem?: string): void {
    [this.file, this.problem] = [file, problem];
    this.control.hidden = this.chooser.hidden = file !== undefined;
    this.chosen.hidden = file === undefined;
    this.chosen.replaceChildren();
    if (file) {
      const name = visible(file.name);
      const remove = button('Remove', () => this.setFile(undefined), 'link');
      remove.setAttribute('aria-label', `Remove ${name}`);
      const size = element('span', { class: 'hint' }, ` ${formatSize(file.size)}`);
      this.chosen.append(element('span', {}, element('bdi', {}, name), size), remove);
    }
    this.focus();
    this.control.dispatchEvent(new Event('input', { bubbles: true }));
    if (problem) this.showError(problem);
  }
}
