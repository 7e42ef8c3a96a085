// Shows a key that has just been made. The page holds its only copy, so no edit removes it.

import type { KeyPair } from '../package/types.js';
import { actions, banner, button, byId, keyList } from './dom.js';
import { passphraseReminder } from './new-passphrase.js';
import { download } from './output.js';
import { keyButtons, keyName } from './own-key.js';

/** `generated` is its passphrase, if the page has made that up. */
export function showNewKey({ secretKey, publicKey }: KeyPair, isProtected: boolean, generated?: string): void {
  const warnOnLeaving = (event: Event) => event.preventDefault();
  addEventListener('beforeunload', warnOnLeaving);
  addEventListener('pagehide', () => {
    card.remove();
    removeEventListener('beforeunload', warnOnLeaving);
  });
  const save = () => {
    download([secretKey], `${keyName(publicKey)}.key`);
    // The page cannot tell whether a passphrase has been written down.
    if (!generated) removeEventListener('beforeunload', warnOnLeaving);
  };
  const shown = keyList({ 'Public key, to give to others': publicKey });
  const card = banner(
    'plain',
    isProtected ? 'Your new key, protected by your passphrase' : 'Your new key, with no passphrase',
    'Download the secret key now and keep it private. It cannot be recovered once this page is closed.',
    generated && passphraseReminder(generated, 'Without it, nobody can use the key.'),
    shown,
    actions(button('Download the secret key', save, 'primary'), ...keyButtons('the public key', publicKey, shown)),
  );
  byId('new-keys').prepend(card);
  card.focus();
}
