// Shows a key that has just been made. The page holds its only copy, so no edit removes it.

import type { KeyPair } from '../package/types.js';
import { banner, button, byId, element, keyList } from './dom.js';
import { copyButton, download } from './output.js';

export function showNewKey({ secretKey, publicKey }: KeyPair, isProtected: boolean): void {
  const warnOnLeaving = (event: Event) => event.preventDefault();
  addEventListener('beforeunload', warnOnLeaving);
  addEventListener('pagehide', () => {
    card.remove();
    removeEventListener('beforeunload', warnOnLeaving);
  });
  const save = () => {
    download([secretKey], `saltpack-${publicKey.replace(/^(kex1|age1pq1)/, '').slice(0, 8)}.key`);
    removeEventListener('beforeunload', warnOnLeaving);
  };
  const shown = keyList({ 'Public key, to give to others': publicKey });
  const card = banner(
    'plain',
    isProtected ? 'Your new key, protected by your passphrase' : 'Your new key, with no passphrase',
    'Download the secret key now and keep it private. It cannot be recovered once this page is closed.',
    shown,
    element(
      'div',
      { class: 'actions' },
      button('Download the secret key', save, 'primary'),
      ...copyButton('Copy the public key', publicKey, shown.lastElementChild as HTMLElement),
    ),
  );
  byId('new-keys').prepend(card);
  card.focus();
}
