import { element } from './dom.js';
import { Field } from './field.js';
import { addFileZone, describeFile } from './file-controls.js';
import { formatSize } from './text.js';

export interface SizeLimit {
  bytes: number;
  /** What to do with a larger file. */
  advice: () => string;
}

export const KEY_LIMIT: SizeLimit = { bytes: 16 << 20, advice: () => 'Check that it is the right file.' };
/** The input and the output are both held in memory, which a phone has little of. */
export const MAX_DATA_BYTES = 256 << 20;

export function refuseSize(file: File, { bytes, advice }: SizeLimit): string | undefined {
  return file.size > bytes ? `That file is over the limit of ${formatSize(bytes)}. ${advice()}` : undefined;
}

/** A field that takes text or a file. Choosing a file fires `input`, as typing does. */
export class SourceField extends Field {
  file: File | undefined;
  private readonly zone: HTMLElement;
  private readonly chosen = element('div', { class: 'file', role: 'group', tabindex: '-1', hidden: '' });
  private problem: string | undefined;

  constructor(
    id: string,
    what: string,
    private readonly limit: SizeLimit,
  ) {
    super(id);
    this.zone = addFileZone(this.box, id, what, false, (files) => this.take(files));
    this.chosen.setAttribute('aria-label', this.label);
    this.chosen.setAttribute('aria-describedby', `${id}-error`);
    this.control.after(this.chosen);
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
    this.setFile(value, refuseSize(value, this.limit));
  }

  private take([first, second]: File[]): void {
    if (second) this.setFile(first, 'Give one file at a time.');
    else if (first) this.setValue(first);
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
    this.control.hidden = this.zone.hidden = file !== undefined;
    this.chosen.hidden = file === undefined;
    this.chosen.replaceChildren(...(file ? describeFile(file, () => this.setFile(undefined)) : []));
  }
}
