// The view that encrypts and signs.

import { banner, byId, details, element, keyList } from './dom.js';
import { JobForm } from './job-form.js';
import type { Written } from './jobs.js';
import { KeyListField, SecretKeyField } from './key-fields.js';
import { NewPassphrase, passphraseReminder } from './new-passphrase.js';
import { output } from './output.js';
import { ownKeyList } from './own-key.js';
import { SourceField } from './source-field.js';

const JOBS = {
  'to-keys': { verb: 'Encrypt', command: 'saltpack encrypt -r KEY -o OUTPUT FILE' },
  'to-passphrase': { verb: 'Encrypt', command: 'saltpack encrypt --passphrase -o OUTPUT FILE' },
  sign: { verb: 'Sign', command: 'saltpack sign -k KEY_FILE --detached -o SIGNATURE FILE' },
};

/** Less than the other view takes, so that it can open what is written here. */
const MAX_PLAINTEXT_BYTES = 250 << 20;
const MAX_LISTED_RECIPIENTS = 20;

/** Says who can read the message, and who it is from. */
function writtenBanner({ author, recipients }: Written, job: keyof typeof JOBS, content: HTMLElement[]): HTMLElement {
  const readers = job === 'to-passphrase' ? 'your passphrase' : recipients.length === 1 ? '1 key' : `${recipients.length} keys`;
  const title = job === 'sign' ? 'Signed with your key' : `Encrypted to ${readers}, ${author ? 'and signed with your key' : 'anonymously'}`;
  const listed = recipients.slice(0, MAX_LISTED_RECIPIENTS);
  const lists = listed.map(({ key, keybaseId }, index) => keyList({ [`Recipient ${index + 1}`]: key, 'The same key, as a Keybase ID': keybaseId }));
  const more = recipients.length > listed.length && element('p', {}, `And ${recipients.length - listed.length} more.`);
  return banner('plain', title, ...lists, more, ...content, author && details('Details', ownKeyList(author)));
}

export class WriteView {
  private readonly plaintext = new SourceField('plaintext', 'a file', {
    bytes: MAX_PLAINTEXT_BYTES,
    advice: () => `Use the command: ${JOBS[this.job].command}`,
  });
  private readonly recipients = new KeyListField('recipients');
  private readonly signer = new SecretKeyField('signer', 'write-key-passphrase');
  private readonly passphrase = new NewPassphrase('new-passphrase', 'repeated-passphrase');
  private readonly form: JobForm = new JobForm(
    'write',
    {
      plaintext: this.plaintext,
      recipients: this.recipients,
      passphrase: this.passphrase.first,
      repeated: this.passphrase.repeated,
      sender: this.signer,
      signer: this.signer,
      keyPassphrase: this.signer.passphrase,
    },
    () => this.write(),
  );

  constructor() {
    this.form.form.querySelector('fieldset')?.addEventListener('input', () => this.arrange());
    this.arrange();
  }

  private get job(): keyof typeof JOBS {
    return new FormData(this.form.form).get('job') as keyof typeof JOBS;
  }

  private arrange(): void {
    const { job } = this;
    this.recipients.isShown = job === 'to-keys';
    this.passphrase.isShown = job === 'to-passphrase';
    byId('signer-optional').hidden = job === 'sign';
    byId('plaintext-hint').textContent =
      job === 'sign'
        ? 'Anyone can read a signed text. A file of up to 250 MiB gets a separate signature.'
        : 'Type the text, or give a file of up to 250 MiB.';
    byId('signer-hint').textContent =
      job === 'sign'
        ? 'A key file, an SSH Ed25519 key, or the words of a Keybase paper key.'
        : 'With a key, the message is signed by you. Without one, it is anonymous.';
    this.form.submitButton.textContent = JOBS[job].verb;
  }

  private async write(): Promise<void> {
    const { job } = this;
    const [input, recipients, key] = [this.plaintext.value, this.recipients.values, this.signer.filledValue];
    const passphrase = this.passphrase.first.text;
    if (input === undefined) return this.plaintext.showError('Type the text, or choose a file.');
    if (job === 'to-keys' && recipients === undefined) return this.recipients.showError('Give at least one public key.');
    if (job === 'to-passphrase' && passphrase === undefined) return this.passphrase.first.showError('Choose a passphrase.');
    if (job === 'sign' && key === undefined) return this.signer.showError('Give your secret key.');
    if (!this.passphrase.checkMatch()) return;

    const { file } = this.plaintext;
    const detached = job === 'sign' && file !== undefined;
    const common = { armor: detached || !file, keyPassphrase: this.signer.passphrase.text };
    const written = await this.form.run(
      'write',
      job === 'sign'
        ? { mode: 'sign', input, options: { ...common, signer: key, detached } }
        : { mode: key ? 'signcrypt' : 'encrypt', input, options: { ...common, recipients, passphrase, sender: key } },
    );
    if (!written) return;
    const title = detached ? 'Signature' : job === 'sign' ? 'Signed message' : 'Encrypted message';
    const name = file ? `${file.name}.${detached ? 'sig' : 'saltpack'}` : 'message.saltpack.txt';
    const message = output(title, written.pieces, () => name, 'code');
    const { unsaved } = this.passphrase;
    const notes = unsaved ? [passphraseReminder(unsaved, 'Without it, nobody can open the message.')] : [];
    this.form.showInstead('Back to the form', writtenBanner(written, job, [...notes, message]));
  }
}
