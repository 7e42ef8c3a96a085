// The view that makes a key, and shows the public key of one that exists.

import { actions, banner, byId } from './dom.js';
import { JobForm } from './job-form.js';
import { SecretKeyField } from './key-fields.js';
import { showNewKey } from './new-key.js';
import { NewPassphrase } from './new-passphrase.js';
import { keyButtons, ownKeyList } from './own-key.js';

export class KeysView {
  private readonly passphrase = new NewPassphrase('make-passphrase', 'make-repeated');
  private readonly makeForm = new JobForm(
    'make',
    { passphrase: this.passphrase.first, repeated: this.passphrase.repeated },
    () => this.make(),
  );
  private readonly secretKey = new SecretKeyField('own-key', 'own-key-passphrase');
  private readonly showForm = new JobForm('show', { secretKey: this.secretKey, keyPassphrase: this.secretKey.passphrase }, () => this.show());

  private async make(): Promise<void> {
    if (!this.passphrase.checkMatch()) return;
    const passphrase = this.passphrase.first.text;
    const postQuantum = byId<HTMLInputElement>('make-post-quantum').checked;
    const pair = await this.makeForm.run('makeKey', { options: { passphrase, postQuantum } });
    if (pair) showNewKey(pair, passphrase !== undefined, this.passphrase.unsaved);
  }

  private async show(): Promise<void> {
    const secretKey = this.secretKey.filledValue;
    if (secretKey === undefined) return this.secretKey.showError('Give your secret key.');
    const own = await this.showForm.run('describeKey', { options: { secretKey, keyPassphrase: this.secretKey.passphrase.text } });
    if (!own) return;
    const list = ownKeyList(own);
    const buttons = own.paperIds ? keyButtons('the encryption key', own.paperIds.encryption, list) : keyButtons('the public key', own.key, list);
    this.showForm.show(banner('plain', own.paperIds ? 'Your paper key holds two keys' : 'Your public key', list, actions(...buttons)));
  }
}
