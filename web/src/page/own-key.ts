// Says which public key goes with the user's secret key.

import { banner, keyList } from './dom.js';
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

/** A mistyped paper key is another valid key, so only a warning can show the slip. */
export function typoBanner({ typos }: OwnKey): HTMLElement[] {
  if (!typos) return [];
  const warning = `Check ${typos}, which Keybase’s word list lacks. With a slip, this is another key than yours.`;
  return [banner('caution', 'Your paper key may be mistyped', warning)];
}
