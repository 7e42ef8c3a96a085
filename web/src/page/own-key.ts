// Says which public key goes with the user's secret key.

import { type Child, button, isLongKey, keyList } from './dom.js';
import type { OwnKey } from './jobs.js';
import { copyButton, download } from './output.js';

/** A paper key is two keys, and Keybase can open only what is encrypted to one of them. */
export function ownKeyList({ key, paperIds }: OwnKey): HTMLElement {
  if (!paperIds) return keyList({ 'Your public key, to give to others': key });
  return keyList({
    'For messages that Keybase must open, give out this encryption key': paperIds.encryption,
    'To check your signatures, people need this signing key': paperIds.signing,
    'The same signing key, in saltpack’s form. Keybase cannot open what is encrypted to it': key,
  });
}

/** The name for a key's files. */
export const keyName = (publicKey: string): string => `saltpack-${publicKey.replace(/^(kex1|age1pq1)/, '').slice(0, 8)}`;

/** Buttons for `key`, which is the first in `list`. */
export function keyButtons(what: string, key: string, list: HTMLElement): Child[] {
  const save = isLongKey(key) && button(`Download ${what}`, () => download([`${key}\n`], `${keyName(key)}.pub`));
  return [save, ...copyButton(`Copy ${what}`, key, list.querySelector('dd') as HTMLElement)];
}
