// The view that checks a file against its detached signature.

import { element } from './dom.js';
import { type Wording, failureBanner } from './failure.js';
import { JobForm } from './job-form.js';
import type { Source } from './jobs.js';
import { KeyListField } from './key-fields.js';
import { MAX_DATA_BYTES, SourceField } from './source-field.js';
import { selectTab } from './tabs.js';
import { formatSize, visible } from './text.js';
import { verdictBanner } from './verdict.js';
import type { Failure } from './worker.js';

const LIMIT = { bytes: MAX_DATA_BYTES, advice: () => 'Use the command: saltpack verify --signer KEY --signature SIGNATURE FILE' };
const DAMAGED: Wording = ['The signature cannot be read', 'Check that it is the right file, and get it again.'];
const WORDINGS: Partial<Record<Failure['kind'], Wording>> = {
  forged: ['The signature does not match this file', 'Do not trust the file. Check that the two belong together, and get both again. Any change counts, even of line ends.'],
  'wrong-sender': ['The signature is not by the key that you expected', 'Do not trust the file. If the signer has a new key, get it from them in a way that you trust.'],
  'wrong-mode': ['This is not a signature of a separate file', 'It is a message with a text of its own. To read that, use Open a message.'],
  malformed: DAMAGED,
  truncated: DAMAGED,
};

export class CheckView {
  private readonly data = new SourceField('signed-data', 'the file', LIMIT);
  private readonly signature = new SourceField('signature', 'the signature', LIMIT);
  private readonly expected = new KeyListField('expected-signer');
  private readonly form = new JobForm('check', { data: this.data, signature: this.signature, signers: this.expected }, () => this.check());

  startWith(signature: Source): void {
    selectTab('check');
    this.signature.setValue(signature);
    this.data.clear();
    this.data.focus();
  }

  private async check(): Promise<void> {
    const [data, signature, signers] = [this.data.value, this.signature.filledValue, this.expected.values];
    if (data === undefined) return this.data.showError('Give the file that was signed.');
    if (signature === undefined) return this.signature.showError('Give its signature.');
    const options = signers ? { signers } : { anySigner: true };
    const checked = await this.form.run('checkFile', { signature, data, options }, (failure) => failureBanner(failure, WORDINGS[failure.kind]));
    if (!checked) return;
    const name = data instanceof File ? `The file “${visible(data.name)}”, of ${formatSize(data.size)},` : 'The text that you gave as the signed file';
    this.form.showInstead('Back to the form', verdictBanner(checked, element('p', {}, `${name} is unchanged since that key signed it.`)));
  }
}
