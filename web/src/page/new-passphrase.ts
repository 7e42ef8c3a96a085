import { button, byId } from './dom.js';
import { Field } from './field.js';
import { runJob } from './run-job.js';

/** A passphrase that is typed twice, or generated. */
export class NewPassphrase {
  readonly first: Field;
  readonly repeated: Field;

  constructor(firstId: string, repeatedId: string) {
    this.first = new Field(firstId);
    this.repeated = new Field(repeatedId);
    byId(firstId).parentElement?.append(button('Generate a passphrase', () => void this.generate(), 'link'));
  }

  set isShown(isShown: boolean) {
    this.first.isShown = this.repeated.isShown = isShown;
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
    this.first.setText(outcome.result.passphrase);
    this.repeated.setText(outcome.result.passphrase);
    // It must be seen, to be written down.
    this.first.mask(false);
    this.first.focus();
  }
}
