import { actions, banner, button, byId, keyList } from './dom.js';
import { Field } from './field.js';
import { copyButton } from './output.js';
import { runJob } from './run-job.js';

export function passphraseReminder(passphrase: string, consequence: string): HTMLElement {
  const shown = keyList({ Passphrase: passphrase });
  const copy = copyButton('Copy the passphrase', passphrase, shown.lastElementChild as HTMLElement);
  const reminder = banner('caution', 'Save the passphrase now', consequence, shown, actions(...copy));
  reminder.classList.add('passphrase');
  return reminder;
}

/** A passphrase that is typed twice, or generated. */
export class NewPassphrase {
  readonly first: Field;
  readonly repeated: Field;
  private generated: string | undefined;

  constructor(firstId: string, repeatedId: string) {
    this.first = new Field(firstId);
    this.repeated = new Field(repeatedId);
    this.first.twin = this.repeated;
    this.repeated.twin = this.first;
    this.first.onInput(() => this.repeated.clearError());
    byId(firstId).parentElement?.append(button('Generate a passphrase', () => void this.generate(), 'link'));
  }

  set isShown(isShown: boolean) {
    this.first.isShown = this.repeated.isShown = isShown;
  }

  /** The passphrase, if the page has made it up, so that the user may not have it yet. */
  get unsaved(): string | undefined {
    return this.first.text === this.generated ? this.generated : undefined;
  }

  /** Shows an error if they differ. */
  checkMatch(): boolean {
    if (this.first.text === this.repeated.text) return true;
    this.repeated.showError('The two passphrases differ.');
    return false;
  }

  private async generate(): Promise<void> {
    const outcome = await runJob('makePassphrase', {}, new AbortController().signal);
    if (!outcome || !('result' in outcome)) return this.first.showError('No passphrase could be generated.');
    this.generated = outcome.result.passphrase;
    this.first.setText(outcome.result.passphrase);
    this.repeated.setText(outcome.result.passphrase);
    // It must be seen, to be written down.
    this.first.mask(false);
    this.first.focus();
  }
}
