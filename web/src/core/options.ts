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
  passphrase: 'passphrase',
  keyPassphrase: 'passphrase',
  armor: 'flag',
  detached: 'flag',
  anySigner: 'flag',
  drafts: 'flag',
  signedData: 'data',
} as const;

export type OptionName = keyof typeof TYPES;
/** Reports something about an option that does not stop the call, such as a key that is left out. */
export type Warn = (option: OptionName, cause: string) => void;
export type CheckedOptions = Partial<Record<OptionName, Uint8Array[] | boolean>> & { warn: Warn };

const warnOnConsole: Warn = (option, cause) => console.warn(`saltpack: ${option}: ${cause}`);

const invalid = (cause: string, option?: string) => new SaltpackError('invalid-input', cause, option);

/** `instanceof` would refuse an array from another frame or test sandbox. */
function isBytes(value: unknown): value is Uint8Array {
  return ArrayBuffer.isView(value) && (value as Uint8Array)[Symbol.toStringTag] === 'Uint8Array';
}

export function toBytes(data: unknown, option?: string): Uint8Array {
  if (typeof data === 'string') return new TextEncoder().encode(data);
  if (isBytes(data)) return data;
  throw invalid('a string or a Uint8Array is needed', option);
}

function convert(name: OptionName, value: unknown): Uint8Array[] | boolean {
  switch (TYPES[name]) {
    case 'flag':
      if (typeof value !== 'boolean') throw invalid('true or false is needed', name);
      return value;
    case 'passphrase':
      if (typeof value !== 'string') throw invalid('a string is needed', name);
      return [toBytes(value)];
    case 'keys':
      return Array.from(Array.isArray(value) ? value : [value], (key) => new Uint8Array(toBytes(key, name)));
    default:
      return [new Uint8Array(toBytes(value, name))];
  }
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
  const present = known.filter((name) => given[name] !== undefined);
  return { ...Object.fromEntries(present.map((name) => [name, convert(name, given[name])])), warn };
}
