// The view that encrypts, signs, and makes a key.

import { banner, byId, keyList } from './dom.js';
import { Field, KEY_LIMIT, SourceField } from './field.js';
import { JobForm } from './job-form.js';
import type { Author } from './jobs.js';
import { showNewKey } from './new-key.js';
import { output } from './output.js';
import { safeFileName } from './text.js';

const JOBS = {
  'to-keys': { verb: 'Encrypt', command: 'saltpack encrypt -r KEY -o OUTPUT FILE' },
  'to-passphrase': { verb: 'Encrypt', command: 'saltpack encrypt --passphrase -o OUTPUT FILE' },
  sign: { verb: 'Sign', command: 'saltpack sign -k KEY_FILE --detached -o SIGNATURE FILE' },
  'make-key': { verb: 'Make a key', command: 'saltpack keygen -o KEY_FILE' },
};

/** Less than the other view takes, so that it can open what is written here. */
const MAX_PLAINTEXT_BYTES = 250 << 20;

/** A mistyped paper key is another valid key, so only a warning can show the slip. */
function authorBanner({ key, typos }: Author): HTMLElement {
  const keys = keyList({ 'Your public key': key });
  if (!typos) return banner('plain', 'Signed with your key', keys);
  const warning = `Check ${typos}, which Keybase’s word list lacks. With a slip, the message is signed by another key than yours.`;
  return banner('caution', 'Your paper key may be mistyped', warning, keys);
}

export class WriteView {
  private readonly plaintext = new SourceField('plaintext', 'a file', {
    bytes: MAX_PLAINTEXT_BYTES,
    advice: () => `Use the command: ${JOBS[this.job].command}`,
  });
  private readonly recipients = new SourceField('recipients', 'a file of public keys', KEY_LIMIT);
  private readonly signer = new SourceField('signer', 'a key file', KEY_LIMIT);
  private readonly passphrase = new Field('new-passphrase');
  private readonly repeated = new Field('repeated-passphrase');
  private readonly keyPassphrase = new Field('write-key-passphrase');
  private readonly form: JobForm = new JobForm(
    'write',
    {
      plaintext: this.plaintext,
      recipients: this.recipients,
      passphrase: this.passphrase,
      repeated: this.repeated,
      sender: this.signer,
      signer: this.signer,
      keyPassphrase: this.keyPassphrase,
    },
    () => this.write(),
  );

  constructor() {
    this.form.form.querySelector('fieldset')?.addEventListener('input', () => {
      // A message's passphrase is shared with its reader, so it must not end up on a new key.
      this.passphrase.clear();
      this.repeated.clear();
      this.arrange();
    });
    this.arrange();
  }

  private get job(): keyof typeof JOBS {
    return new FormData(this.form.form).get('job') as keyof typeof JOBS;
  }

  private arrange(): void {
    const { job } = this;
    this.plaintext.isShown = this.signer.isShown = job !== 'make-key';
    this.recipients.isShown = job === 'to-keys';
    this.passphrase.isShown = this.repeated.isShown = job === 'to-passphrase' || job === 'make-key';
    this.keyPassphrase.isShown &&= this.signer.isShown;
    byId('passphrase-optional').hidden = job !== 'make-key';
    byId('signer-optional').hidden = job === 'sign';
    byId('plaintext-hint').textContent =
      job === 'sign'
        ? 'Anyone can read a signed text. A file of up to 250 MiB gets a separate signature.'
        : 'Type the text, or drop a file of up to 250 MiB.';
    byId('signer-hint').textContent =
      job === 'sign'
        ? 'A key file, an SSH Ed25519 key, or the words of a Keybase paper key.'
        : 'With a key, the message is signed by you. Without one, it is anonymous.';
    this.form.submitButton.textContent = JOBS[job].verb;
  }

  private async write(): Promise<void> {
    const { job } = this;
    const [input, recipients, key] = [this.plaintext.value, this.recipients.filledValue, this.signer.filledValue];
    const passphrase = this.passphrase.text;
    if (job !== 'make-key' && input === undefined) return this.plaintext.showError('Type the text, or choose a file.');
    if (job === 'to-keys' && recipients === undefined) return this.recipients.showError('Give at least one public key.');
    if (job === 'to-passphrase' && passphrase === undefined) return this.passphrase.showError('Choose a passphrase.');
    if (job === 'sign' && key === undefined) return this.signer.showError('Give your secret key.');
    if (passphrase !== this.repeated.text) return this.repeated.showError('The two passphrases differ.');

    if (input === undefined) {
      const pair = await this.form.run('makeKey', { options: { passphrase } });
      return pair && showNewKey(pair, passphrase !== undefined);
    }
    const { file } = this.plaintext;
    const detached = job === 'sign' && file !== undefined;
    const common = { armor: detached || !file, keyPassphrase: this.keyPassphrase.text };
    const written = await this.form.run(
      'write',
      job === 'sign'
        ? { mode: 'sign', input, options: { ...common, signer: key, detached } }
        : { mode: key ? 'signcrypt' : 'encrypt', input, options: { ...common, recipients, passphrase, sender: key } },
    );
    if (!written) return;
    const title = detached ? 'Signature' : job === 'sign' ? 'Signed message' : 'Encrypted message';
    const name = file ? `${safeFileName(file.name)}.${detached ? 'sig' : 'saltpack'}` : 'message.saltpack.txt';
    const message = output(title, written.pieces, () => name, 'code');
    if (written.author) this.form.show(authorBanner(written.author), message);
    else this.form.show(message);
  }
}
