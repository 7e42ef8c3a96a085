// Says who sent an authenticated message. Only a key that the user expected looks trusted.

import type { SenderReport } from '../core/codec.js';
import { banner, keyList } from './dom.js';

const DENIABLE = 'It is deniable: you can be sure of that key, but cannot prove it to anyone else.';
const UNKNOWN = 'Anyone can make a key, so this does not show who wrote it. To check, give the sender’s public key above.';

export function verdictBanner(sender: SenderReport): HTMLElement {
  const keys = keyList({ Key: sender.key, 'Keybase key ID': sender.keybaseId });
  const listed = sender.name && `You listed it as “${sender.name}”.`;
  switch (sender.kind) {
    case 'signed':
      return sender.isExpected
        ? banner('good', 'Signed by the key that you expected', listed, keys)
        : banner('caution', 'Signed by an unknown key', UNKNOWN, keys);
    case 'deniable':
      return sender.isExpected
        ? banner('good', 'From the key that you expected', listed, DENIABLE, keys)
        : banner('caution', 'From an unknown key', UNKNOWN, DENIABLE, keys);
    case 'unproved':
      return banner('caution', 'The sender is not proved', 'It names this key, but any recipient could have written it.', keys);
    case 'anonymous':
      return banner('caution', 'From an anonymous sender', 'The message does not say who wrote it.');
  }
}
