// Says what was authenticated, and who sent it. Only a key that the user expected looks trusted.

import type { SenderReport } from '../core/codec.js';
import type { Inspection } from '../package/types.js';
import { factsOf, isSignature } from './claims.js';
import { type Tone, banner, details, element, keyList } from './dom.js';
import type { Verdict } from './jobs.js';

const DENIABLE = 'It is deniable: you can be sure of that key, but cannot prove it to anyone else.';
const UNKNOWN = 'Anyone can make a key, so this does not show who wrote it. To check, go back and give the sender’s public key.';

function judge({ kind, isExpected, name }: SenderReport): [tone: Tone, words: string, ...notes: (string | null)[]] {
  const listed = name && `You listed it as “${name}”.`;
  switch (kind) {
    case 'signed':
      return isExpected ? ['good', ', and signed by the key that you expected', listed] : ['caution', ', but signed by an unknown key', UNKNOWN];
    case 'deniable':
      return isExpected
        ? ['good', ', and from the key that you expected', listed, DENIABLE]
        : ['caution', ', but from an unknown key', UNKNOWN, DENIABLE];
    case 'unproved':
      return ['caution', ', but the sender is not proved', 'It names a key, but any recipient could have written it.'];
    case 'anonymous':
      return ['caution', ', but from an anonymous sender', 'The message does not say who wrote it.'];
  }
}

/** Keybase signs with one key and decrypts with another. */
function senderKeys({ kind, key, keybaseId }: SenderReport, isFromKeybase: boolean): HTMLElement {
  if (!isFromKeybase) return keyList({ Key: key, 'Keybase key ID': keybaseId });
  if (kind !== 'signed') return keyList({ 'Keybase encryption key, to reply to': keybaseId });
  return keyList({ 'Keybase signing key, only to check their signatures': keybaseId, 'The same key in saltpack’s form, not for a reply': key });
}

/** `content` is what was authenticated. It stands inside the verdict, so that no other text seems to. */
export function verdictBanner({ sender, mode, brand, hasOtherContent }: Verdict, content: HTMLElement, claims?: Inspection | null): HTMLElement {
  const [tone, words, ...notes] = judge(sender);
  // The user has asked for the signed text in a file that is not signed.
  const isExcerpt = hasOtherContent && mode === 'attached-signature';
  const excerpt = `Only this text is signed, by ${sender.isExpected ? 'the key that you expected' : 'an unknown key'}`;
  const unchecked =
    mode === 'detached-signature'
      ? 'The signature has other text around it. That text is not checked, and anyone could have written it.'
      : 'The input has other text besides the message. That text is not checked, and anyone could have written it. Only the content below was checked.';
  const isFromKeybase = brand?.toUpperCase() === 'KEYBASE';
  const reply =
    'To reply to a Keybase user, encrypt to their encryption key, whose ID starts with 0121. Keybase cannot open a reply to the key that signed. The Keys tab says where to find it.';
  return banner(
    isExcerpt ? 'caution' : tone,
    isExcerpt ? excerpt : `${isSignature({ mode }) ? 'Verified' : 'Decrypted'}${words}`,
    hasOtherContent && element('p', { class: 'unchecked' }, unchecked),
    content,
    ...notes,
    isFromKeybase && sender.kind === 'signed' && reply,
    details('Details', senderKeys(sender, isFromKeybase), claims && element('p', { class: 'hint' }, factsOf(claims))),
  );
}
