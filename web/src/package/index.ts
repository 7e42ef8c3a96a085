import { type ReadingCodec, concat, runCodec, using } from '../core/codec.js';
import { type Bytes, checkOptions, isBlob, readData, toBytes, toText } from '../core/options.js';
import { type Wasm, snapshot, withWasm } from '../core/wasm.js';
import { type Prepare, decryptor, encryptor, senderOf, signcryptor, signer } from './codecs.js';
import type {
  Data,
  DecryptOptions,
  EncryptOptions,
  Inspection,
  Key,
  KeyPair,
  Opened,
  Sender,
  SignOptions,
  SigncryptOptions,
  VerifyOptions,
} from './types.js';

export { type ErrorKind, SaltpackError } from '../core/error.js';
export { decryptStream, encryptStream, signStream, signcryptStream, verifyStream } from './streams.js';
export type * from './types.js';

/** A function that writes a message: a string with `armor`, and otherwise bytes. */
interface Writer<Options> {
  (data: Data, options: Options & { armor: true }): Promise<string>;
  (data: Data, options: Options & { armor?: false }): Promise<Uint8Array<ArrayBuffer>>;
  (data: Data, options: Options): Promise<string | Uint8Array<ArrayBuffer>>;
}

/** Calls `work` with the bytes of `data` as they are now. A Blob never changes, so it can be read later. */
async function withData<T>(data: Data, work: (wasm: Wasm, bytes: Uint8Array) => T): Promise<T> {
  const bytes = isBlob(data) ? await readData(data) : snapshot(toBytes(data));
  return withWasm((wasm) => work(wasm, bytes));
}

function writer<Options>(prepare: Prepare): Writer<Options> {
  const write = async (data: Data, options: { armor?: boolean }): Promise<string | Bytes> => {
    const start = prepare(options);
    const isArmored = options.armor;
    const message = concat(await withData(data, (wasm, plaintext) => using(start(wasm), (codec) => runCodec(codec, plaintext))));
    return isArmored ? new TextDecoder().decode(message) : message;
  };
  return write as Writer<Options>;
}

/** `signedData` is what a detached signature was checked against. */
function read(codec: ReadingCodec, input: Uint8Array, signedData?: Bytes): Opened {
  return using(codec, () => {
    const plaintext = concat(runCodec(codec, input));
    const data = signedData ?? plaintext;
    const opened = { data, sender: senderOf(codec) as Sender, hasOtherContent: codec.hasOtherContent() };
    // A function that is enumerable would keep the result from passing through `postMessage`.
    return Object.defineProperty(opened, 'text', { value: () => toText(data) }) as Opened;
  });
}

/** Encrypts to public keys or to a passphrase. The sender is anonymous or deniable. */
export const encrypt: Writer<EncryptOptions> = writer(encryptor);

/** Encrypts and signs, as Keybase does. The recipients can prove to others who signed. */
export const signcrypt: Writer<SigncryptOptions> = writer(signcryptor);

/** Writes a signed message, or a detached signature. */
export const sign: Writer<SignOptions> = writer(signer);

/** Opens an encrypted or signcrypted message, binary or in pasted armor, of version 1 or 2. */
export async function decrypt(message: Data, options: DecryptOptions): Promise<Opened> {
  const start = decryptor(options);
  return withData(message, (wasm, input) => read(start(wasm), input));
}

/** Checks a signed message, or with `signedData` a detached signature, and gives what was signed. */
export async function verify(message: Data, options: VerifyOptions): Promise<Opened> {
  const checked = checkOptions(options, ['signers', 'anySigner', 'allowOtherContent', 'signedData']);
  const given = (checked.signedData as (Bytes | Blob)[] | undefined)?.[0];
  if (!given) return withData(message, (wasm, input) => read(wasm.Opener.verify(checked), input));
  const signature = isBlob(message) ? message : new Uint8Array(toBytes(message));
  const data = (await readData(given)) as Bytes;
  return withData(signature, (wasm, input) => read(new wasm.DetachedVerifier(input, checked), data, data));
}

/** Says what a message claims to be, without a key. None of that is authenticated. */
export async function inspect(message: Data): Promise<Inspection> {
  return withData(message, (wasm, input) => wasm.inspect(input) as Inspection);
}

/** Converts a binary message to text, without checking it. `brand` names an application in the header. */
export async function armor(message: Data, options: { brand?: string } = {}): Promise<string> {
  checkOptions(options, ['brand']);
  const { brand } = options;
  return withData(message, (wasm, input) => wasm.armor(input, brand));
}

/** Converts armor, which may be quoted or have text around it, to binary, without checking the message. */
export async function dearmor(text: Data): Promise<Uint8Array<ArrayBuffer>> {
  return withData(text, (wasm, input) => wasm.dearmor(input) as Bytes);
}

/** The public key of a secret key: `kex1…`, or `kbx1…` or `age1pq1…` for one that only decrypts. */
export async function publicKey(secretKey: Key, options: { keyPassphrase?: string } = {}): Promise<string> {
  const checked = { ...checkOptions(options, ['keyPassphrase']), ...checkOptions({ secretKey }, ['secretKey']) };
  return withWasm((wasm) => (wasm.describeKey(checked) as { key: string }).key);
}

/**
 * Makes a key that signs and decrypts. With a `passphrase`, its file is protected. A `postQuantum` key only
 * decrypts, and Keybase cannot use it.
 */
export async function generateKey(options: { passphrase?: string; postQuantum?: boolean } = {}): Promise<KeyPair> {
  const checked = checkOptions(options, ['passphrase', 'postQuantum']);
  return withWasm((wasm) => wasm.generateKey(checked) as KeyPair);
}
