import { button, byId, element } from './dom.js';

/** A labelled control of a form, with a place for its error. One with `data-secret` is masked. */
export class Field {
  protected readonly control: HTMLInputElement | HTMLTextAreaElement;
  protected readonly box: HTMLElement;
  protected readonly label: string;
  private readonly error: HTMLElement;
  private readonly tools = element('div', { class: 'tools', hidden: '' });
  private readonly toggle = button('Show', () => this.mask(!this.control.classList.contains('masked')), 'link');
  private readonly isSecret: boolean;
  /** What its Clear button empties as well. */
  twin: Field | undefined;

  constructor(id: string) {
    this.control = byId(id);
    this.box = this.control.parentElement as HTMLElement;
    this.label = this.box.querySelector('label')?.textContent ?? '';
    this.error = element('p', { id: `${id}-error`, class: 'field-error', role: 'alert' });
    this.control.after(this.error);
    this.box.querySelector('.hint')?.setAttribute('id', `${id}-hint`);
    this.control.setAttribute('aria-describedby', `${id}-hint ${id}-error`);
    // A browser may send what is typed to a spelling service, or keep it for later.
    for (const name of ['autocomplete', 'autocapitalize', 'autocorrect']) this.control.setAttribute(name, 'off');
    this.control.spellcheck = false;
    this.onInput(() => {
      this.clearError();
      this.tools.hidden = this.control.hidden || !this.control.value;
    });
    this.isSecret = this.control.hasAttribute('data-secret');
    if (this.isSecret) this.addTools(id);
    // A browser may restore the page, with all that it held, for whoever presses Back.
    addEventListener('pagehide', () => this.clear());
  }

  private addTools(id: string): void {
    const clear = () => {
      this.clear();
      this.twin?.clear();
      this.focus();
    };
    const tools = [this.toggle, button('Clear', clear, 'link')];
    for (const tool of tools) tool.setAttribute('aria-controls', id);
    this.tools.append(...tools);
    this.control.after(this.tools);
    this.mask(true);
  }

  onInput(listener: () => void): void {
    this.box.addEventListener('input', listener);
  }

  /** What to call one of its several values, counted from 1. */
  nameOf(item: number): string {
    return `item ${item}`;
  }

  mask(isMasked: boolean): void {
    this.control.classList.toggle('masked', isMasked);
    if (this.control instanceof HTMLInputElement) this.control.type = isMasked ? 'password' : 'text';
    this.toggle.textContent = isMasked ? 'Show' : 'Hide';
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

  /** Fires `input`, as typing does. */
  setText(text: string): void {
    this.control.value = text;
    this.control.dispatchEvent(new Event('input', { bubbles: true }));
  }

  clear(): void {
    if (this.isSecret) this.mask(true);
    this.setText('');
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
