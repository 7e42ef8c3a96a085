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
  postQuantum: 'flag',
  brand: 'text',
  signedData: 'data',
} as const;

export type OptionName = keyof typeof TYPES;
/** Reports something about an option that does not stop the call, such as a key that is left out. */
export type Warn = (option: OptionName, cause: string) => void;
type Item = Uint8Array | Blob | Record<string, Uint8Array>;
export type CheckedOptions = Partial<Record<OptionName, Item[] | boolean>> & { warn: Warn };

const warnOnConsole: Warn = (option, cause) => console.warn(`saltpack: ${option}: ${cause}`);

const invalid = (cause: string, option?: string) => new SaltpackError('invalid-input', cause, option);

/** `instanceof` would refuse an array from another frame or test sandbox. */
function isBytes(value: unknown): value is Uint8Array {
  return ArrayBuffer.isView(value) && (value as Uint8Array)[Symbol.toStringTag] === 'Uint8Array';
}

const isA = (value: unknown, ...tags: string[]) => tags.some((tag) => Object.prototype.toString.call(value) === `[object ${tag}]`);

export const isBlob = (value: unknown): value is Blob => isA(value, 'Blob', 'File');

export function toBytes(data: unknown, option?: string): Uint8Array {
  if (typeof data === 'string') return new TextEncoder().encode(data);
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
      return [new Uint8Array(toBytes(value))];
    case 'keys':
      return Array.from(Array.isArray(value) ? value : [value], (key) => copyKey(key, name));
    case 'key':
      return [copyKey(value, name)];
    case 'data':
      return [isBlob(value) ? value : new Uint8Array(toBytes(value, name))];
  }
}

/** What it means for these to be absent. A misspelt property, as in `alice.pubicKey`, makes them so. */
const WHEN_ABSENT = new Map<OptionName, string>([
  ['senders', 'any sender is accepted'],
  ['sender', 'the message is anonymous'],
  ['signedData', 'no data is checked against the signature'],
  ['passphrase', 'no passphrase is used'],
]);

/** Released programs may pass `undefined` on purpose, so each option gets only a warning, and only once. */
function warnOfUndefined(name: OptionName, warn: Warn): void {
  const effect = WHEN_ABSENT.get(name);
  if (effect) warn(name, `it is undefined, so ${effect}; leave the option out if you mean that`);
  WHEN_ABSENT.delete(name);
}

/**
 * Gives a copy, which the caller's later changes do not reach. An unknown option is refused: a misspelt
 * `senders` would otherwise accept anyone.
 */
export function checkOptions(options: unknown, known: readonly OptionName[], warn = warnOnConsole): CheckedOptions {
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
    if (name in given && given[name] === undefined) warnOfUndefined(name, warn);
  }
  const present = known.filter((name) => given[name] !== undefined);
  return { ...Object.fromEntries(present.map((name) => [name, convert(name, given[name])])), warn };
}
