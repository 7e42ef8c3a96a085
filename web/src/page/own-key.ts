// Says which public key goes with the user's secret key.

import { keyList } from './dom.js';
import type { OwnKey } from './jobs.js';

/** A paper key is two keys, and Keybase can open only what is encrypted to one of them. */
export function ownKeyList({ key, paperIds }: OwnKey): HTMLElement {
  if (!paperIds) return keyList({ 'Your public key, to give to others': key });
  return keyList({
    'For messages that Keybase must open, give out this encryption key': paperIds.encryption,
    'To check your signatures, people need this signing key': paperIds.signing,
    'The same signing key, in saltpack’s form. Keybase cannot open what is encrypted to it': key,
  });
}
