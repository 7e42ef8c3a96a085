// Puts into words what a message claims to be, before anything is checked.

import type { Inspection } from '../package/types.js';
import { banner, details, element, keyList } from './dom.js';
import type { Found } from './jobs.js';
import { formatSize, sentence, visible } from './text.js';

const NAMES: Record<Inspection['mode'], string> = {
  encryption: 'an encrypted message',
  signcryption: 'an encrypted message',
  'attached-signature': 'a signed message',
  'detached-signature': 'a signature of a separate file',
  'draft-2016': 'an encrypted message in an obsolete draft format',
  sillybox: 'an encrypted message in an obsolete draft format',
};

export const isSignature = ({ mode }: Inspection): boolean => mode.endsWith('-signature');
export const takesKey = (claims: Inspection): boolean => !isSignature(claims) && claims.recipients > Number(claims.passphrase);

export function kindOf({ claims, fault }: Found): string {
  return claims && !fault ? NAMES[claims.mode] : 'a damaged message';
}

function needs(claims: Inspection): string {
  if (claims.mode === 'detached-signature') return 'It needs the file that was signed.';
  if (isSignature(claims)) return '';
  if (!claims.passphrase) return 'It needs a secret key.';
  return takesKey(claims) ? 'It needs a passphrase or a secret key.' : 'It needs a passphrase.';
}

export function claimsBanner(found: Found): HTMLElement {
  const { claims, fault } = found;
  if (!claims || fault) {
    return banner('bad', 'This message is damaged, and cannot be opened', sentence(visible(fault ?? 'it has no header')));
  }
  const signer = claims.claimedSigner && keyList({ 'Claimed signer': claims.claimedSigner });
  const more = details('Details', signer, element('p', { class: 'hint' }, factsOf(claims)));
  return banner('plain', `This claims to be ${kindOf(found)}`, needs(claims), more);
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
