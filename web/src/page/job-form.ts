import { actions, banner, button, byId, element } from './dom.js';
import { failureBanner } from './failure.js';
import type { Field } from './field.js';
import type { JobOf, Jobs } from './jobs.js';
import { type ResultOf, runJob } from './run-job.js';
import { sentence, visible } from './text.js';
import type { Failure } from './worker.js';

const MAX_NOTES = 10;

function leftOutBanner(notes: string[]): HTMLElement {
  const lines = notes.slice(0, MAX_NOTES).map((note) => sentence(visible(note)));
  const more = notes.length - lines.length;
  return banner('caution', 'Not every key in your list can be used', ...lines, more > 0 ? `And ${more} more.` : null);
}

/** A form that runs one job at a time. Any edit removes the result, so that it never describes other input. */
export class JobForm {
  readonly form: HTMLFormElement;
  readonly actions: HTMLElement;
  readonly submitButton: HTMLButtonElement;
  private readonly result: HTMLElement;
  private readonly progress = element('progress', { 'aria-label': 'Progress', hidden: '' });
  private readonly cancelButton = button('Cancel', () => this.reset());
  /** About keys that the latest job left out. It goes with whatever that job shows. */
  private notes: HTMLElement[] = [];
  private running = new AbortController();

  /** `fields` says where to show a failure that blames an option. */
  constructor(
    name: string,
    private readonly fields: Record<string, Field>,
    onSubmit: () => Promise<void>,
  ) {
    this.form = byId(`${name}-form`);
    this.result = byId(`${name}-result`);
    this.actions = this.form.querySelector('.actions') as HTMLElement;
    this.submitButton = this.actions.firstElementChild as HTMLButtonElement;
    this.cancelButton.hidden = true;
    this.actions.append(this.progress, this.cancelButton);
    this.form.addEventListener('input', () => this.reset());
    this.form.addEventListener('submit', (event) => {
      event.preventDefault();
      this.reset();
      for (const field of Object.values(fields)) field.clearError();
      const refused = Object.values(fields).find((field) => field.refusal);
      if (refused?.refusal) refused.showError(refused.refusal);
      else void onSubmit();
    });
  }

  /** Gives undefined if the job was cancelled, or has failed and said so. */
  async run<Name extends keyof Jobs>(
    name: Name,
    job: JobOf<Name>,
    explain: (failure: Failure) => HTMLElement = failureBanner,
  ): Promise<ResultOf<Name> | undefined> {
    this.running = new AbortController();
    this.setBusy(true);
    const outcome = await runJob(name, job, this.running.signal, (share) => {
      // Before the first chunk there may be a password hash, whose progress is unknown.
      if (share > 0) this.progress.value = share;
    });
    if (!outcome) return undefined;
    this.setBusy(false);
    this.notes = outcome.notes.length > 0 ? [leftOutBanner(outcome.notes)] : [];
    if ('result' in outcome) return outcome.result;

    const field = this.fields[outcome.failure.option ?? ''];
    if (field) {
      field.isShown = true;
      const { item, cause } = outcome.failure;
      field.showError(sentence(visible(item === undefined ? cause : `${field.nameOf(item)}: ${cause}`)));
    } else {
      this.show(explain(outcome.failure));
    }
    return undefined;
  }

  /** Moves the focus to `first`, so that a screen reader reads it and a phone scrolls to it. */
  show(first: HTMLElement, ...rest: HTMLElement[]): void {
    this.result.replaceChildren(first, ...this.notes, ...rest);
    first.focus({ preventScroll: true });
    this.result.scrollIntoView({ block: this.result.offsetHeight > innerHeight ? 'start' : 'nearest' });
  }

  /** Shows a success in the form's place. `back` names the button that brings the form back. */
  showInstead(back: string, first: HTMLElement, ...rest: HTMLElement[]): void {
    const unfold = () => {
      this.reset();
      this.submitButton.focus();
    };
    this.form.hidden = true;
    this.show(first, ...rest, actions(button(back, unfold, 'back')));
  }

  private reset(): void {
    this.form.hidden = false;
    this.running.abort();
    this.setBusy(false);
    this.result.replaceChildren();
  }

  private setBusy(isBusy: boolean): void {
    const hadFocus = this.actions.contains(document.activeElement);
    this.submitButton.hidden = isBusy;
    this.progress.hidden = this.cancelButton.hidden = !isBusy;
    this.progress.removeAttribute('value');
    if (hadFocus) (isBusy ? this.cancelButton : this.submitButton).focus();
  }
}
