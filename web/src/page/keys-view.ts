// The view that makes a key, and shows the public key of one that exists.

import { banner, byId, element } from './dom.js';
import { Field } from './field.js';
import { JobForm } from './job-form.js';
import { showNewKey } from './new-key.js';
import { NewPassphrase } from './new-passphrase.js';
import { copyButton } from './output.js';
import { ownKeyList } from './own-key.js';
import { KEY_LIMIT, SourceField } from './source-field.js';

export class KeysView {
  private readonly passphrase = new NewPassphrase('make-passphrase', 'make-repeated');
  private readonly makeForm = new JobForm(
    'make',
    { passphrase: this.passphrase.first, repeated: this.passphrase.repeated },
    () => this.make(),
  );
  private readonly secretKey = new SourceField('own-key', 'a key file', KEY_LIMIT);
  private readonly keyPassphrase = new Field('own-key-passphrase');
  private readonly showForm = new JobForm('show', { secretKey: this.secretKey, keyPassphrase: this.keyPassphrase }, () => this.show());

  private async make(): Promise<void> {
    if (!this.passphrase.checkMatch()) return;
    const passphrase = this.passphrase.first.text;
    const postQuantum = byId<HTMLInputElement>('make-post-quantum').checked;
    const pair = await this.makeForm.run('makeKey', { options: { passphrase, postQuantum } });
    if (pair) showNewKey(pair, passphrase !== undefined);
  }

  private async show(): Promise<void> {
    const secretKey = this.secretKey.filledValue;
    if (secretKey === undefined) return this.secretKey.showError('Give your secret key.');
    const own = await this.showForm.run('describeKey', { options: { secretKey, keyPassphrase: this.keyPassphrase.text } });
    if (!own) return;
    const list = ownKeyList(own);
    const [label, key] = own.paperIds ? ['Copy the encryption key', own.paperIds.encryption] : ['Copy the public key', own.key];
    const actions = element('div', { class: 'actions' }, ...copyButton(label, key, list.querySelector('dd') as HTMLElement));
    this.showForm.show(banner('plain', own.paperIds ? 'Your paper key holds two keys' : 'Your public key', list, actions));
  }
}
