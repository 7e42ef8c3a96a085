// Checks the types of a caller's arguments, and gives the module each text as a list of byte arrays.

import { SaltpackError } from './error.js';

export type Bytes = Uint8Array<ArrayBuffer>;

const TYPES = {
  recipients: 'keys',
  sharedKeys: 'keys',
  keys: 'keys',
  senders: 'keys',
  signers: 'keys',
  sender: 'key',
  signer: 'key',
  secretKey: 'key',
  passphrase: 'text',
  keyPassphrase: 'text',
  armor: 'flag',
  detached: 'flag',
  anySigner: 'flag',
  allowOtherContent: 'flag',
  postQuantum: 'flag',
  skipUnusable: 'flag',
  brand: 'text',
  signedData: 'data',
} as const;

export type OptionName = keyof typeof TYPES;
/** Reports a line of a list of keys that is left out. */
export type Note = (option: OptionName, cause: string) => void;
type Item = Uint8Array | Blob | Record<string, Uint8Array>;
export type CheckedOptions = Partial<Record<OptionName, Item[] | boolean>> & { note: Note };

const noteOnConsole: Note = (option, cause) => console.warn(`saltpack: ${option}: ${cause}`);

const invalid = (cause: string, option?: string) => new SaltpackError('invalid-input', cause, option);

/** `instanceof` would refuse an array from another frame or test sandbox. */
function isBytes(value: unknown): value is Uint8Array {
  return ArrayBuffer.isView(value) && (value as Uint8Array)[Symbol.toStringTag] === 'Uint8Array';
}

const isA = (value: unknown, ...tags: string[]) => tags.some((tag) => Object.prototype.toString.call(value) === `[object ${tag}]`);

export const isBlob = (value: unknown): value is Blob => isA(value, 'Blob', 'File');

/** The encoder would replace each lone surrogate, and so give two strings the same bytes. */
function encode(text: string, option?: string): Uint8Array {
  if (/\p{Surrogate}/u.test(text)) throw invalid('the string has a lone surrogate, so it has no UTF-8', option);
  return new TextEncoder().encode(text);
}

/** The exact text of `bytes`, with any byte-order mark. */
export function toText(bytes: Uint8Array): string {
  try {
    return new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch (error) {
    if (isA(error, 'Error') && (error as Error).name === 'TypeError') throw invalid('the data is not UTF-8 text: use its bytes');
    throw error;
  }
}

export function toBytes(data: unknown, option?: string): Uint8Array {
  if (typeof data === 'string') return encode(data, option);
  if (isBytes(data)) return data;
  if (isA(data, 'ArrayBuffer')) return new Uint8Array(data as ArrayBuffer);
  throw invalid('a string, a Uint8Array or an ArrayBuffer is needed', option);
}

export async function readData(data: unknown): Promise<Uint8Array> {
  return isBlob(data) ? new Uint8Array(await data.arrayBuffer()) : toBytes(data);
}

/** The text of a key, the bytes of its file, or a raw key with its label. */
function copyKey(key: unknown, option: OptionName): Item {
  if (!isA(key, 'Object')) return new Uint8Array(toBytes(key, option));
  const [[label, bytes] = [], ...more] = Object.entries(key as object);
  if ((label !== 'x25519' && label !== 'ed25519') || more.length > 0 || typeof bytes === 'string') {
    throw invalid('a raw key is { x25519: bytes } or { ed25519: bytes }', option);
  }
  return { [label]: new Uint8Array(toBytes(bytes, option)) };
}

function convert(name: OptionName, value: unknown): Item[] | boolean {
  switch (TYPES[name]) {
    case 'flag':
      if (typeof value !== 'boolean') throw invalid('true or false is needed', name);
      return value;
    case 'text':
      if (typeof value !== 'string') throw invalid('a string is needed', name);
      // The encoder may be from another realm, whose arrays the module would not recognise.
      return [new Uint8Array(encode(value, name))];
    case 'keys':
      return Array.from(Array.isArray(value) ? value : [value], (key) => copyKey(key, name));
    case 'key':
      return [copyKey(value, name)];
    case 'data':
      return [isBlob(value) ? value : new Uint8Array(toBytes(value, name))];
  }
}

/** Without one of these, something is unchecked, exposed or lost. A misspelt property, as in `alice.pubicKey`, is `undefined`. */
const PROTECTING: readonly OptionName[] = [
  'recipients',
  'sharedKeys',
  'senders',
  'sender',
  'passphrase',
  'detached',
  'postQuantum',
  'signedData',
];

/**
 * Gives a copy, which the caller's later changes do not reach. An unknown option is refused: a misspelt
 * `senders` would otherwise accept anyone.
 */
export function checkOptions(options: unknown, known: readonly OptionName[], note = noteOnConsole): CheckedOptions {
  if (typeof options !== 'object' || options === null || Array.isArray(options) || isBytes(options)) {
    throw invalid('the options must be an object');
  }
  const given = options as Record<string, unknown>;
  const unknown = Object.keys(given).find((name) => given[name] !== undefined && !known.includes(name as OptionName));
  if (unknown !== undefined) {
    // A key that is used as a name by mistake must not be repeated.
    const name = /^[a-z_]{1,24}$/i.test(unknown) ? `the option ${unknown}` : 'an option';
    throw invalid(`${name} is unknown; this function takes ${known.join(', ')}`);
  }
  for (const name of known) {
    if (PROTECTING.includes(name) && name in given && given[name] === undefined) {
      throw invalid('it is undefined; leave the option out if you mean that', name);
    }
  }
  const present = known.filter((name) => given[name] !== undefined);
  return { ...Object.fromEntries(present.map((name) => [name, convert(name, given[name])])), note };
}
