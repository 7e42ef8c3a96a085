// Puts into words what a message claims to be, before anything is checked.

import type { Inspection } from '../package/types.js';
import { type Child, banner, details, element, keyList } from './dom.js';
import { failureBanner } from './failure.js';
import type { Found } from './jobs.js';
import { formatSize } from './text.js';

const NAMES: Record<Inspection['mode'], string> = {
  encryption: 'an encrypted message',
  signcryption: 'an encrypted message',
  'attached-signature': 'a signed message',
  'detached-signature': 'a signature of a separate file',
  'draft-2016': 'an encrypted message in an obsolete draft format',
  sillybox: 'an encrypted message in an obsolete draft format',
};

export const isSignature = ({ mode }: Pick<Inspection, 'mode'>): boolean => mode.endsWith('-signature');
export const takesKey = (claims: Inspection): boolean => !isSignature(claims) && claims.recipients > Number(claims.passphrase);

export function kindOf({ claims, fault }: Found): string {
  if (!claims || fault) return 'a damaged message';
  return claims.passphrase && !takesKey(claims) ? 'a message with a passphrase' : NAMES[claims.mode];
}

function needs(claims: Inspection): string {
  if (claims.mode === 'detached-signature') return 'It needs the file that was signed.';
  if (isSignature(claims)) return '';
  if (!claims.passphrase) return 'It needs a secret key.';
  return takesKey(claims) ? 'It needs a passphrase or a secret key.' : 'It needs a passphrase.';
}

export function claimsBanner(found: Found, action: Child): HTMLElement {
  const { claims, fault } = found;
  if (!claims || fault) return failureBanner({ kind: 'malformed', cause: fault ?? 'it has no header' });
  const signer = claims.claimedSigner && keyList({ 'Claimed signer': claims.claimedSigner });
  const more = details('Details', signer, element('p', { class: 'hint' }, factsOf(claims)));
  return banner('plain', `This claims to be ${kindOf(found)}`, needs(claims), action, more);
}

export function factsOf(claims: Inspection): string {
  const facts = [
    `Version ${claims.version}`,
    (claims.mode === 'draft-2016' || claims.mode === 'sillybox') && 'in an obsolete draft format',
    claims.postQuantum && 'post-quantum',
    claims.brand && `labelled ${claims.brand}`,
    claims.plaintextBytes !== null && formatSize(claims.plaintextBytes),
    takesKey(claims) && (claims.recipients === 1 ? '1 recipient' : `${claims.recipients} recipients`),
  ];
  return `${facts.filter(Boolean).join(', ')}.`;
}
