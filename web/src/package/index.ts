import { type ReadingCodec, concat, runCodec, using } from '../core/codec.js';
import { type Bytes, checkOptions, toBytes } from '../core/options.js';
import { snapshot, withWasm } from '../core/wasm.js';
import { type Prepare, decryptor, encryptor, senderOf, signcryptor, signer } from './codecs.js';
import type {
  Data,
  DecryptOptions,
  EncryptOptions,
  Inspection,
  KeyPair,
  Opened,
  Sender,
  SignOptions,
  SigncryptOptions,
  VerifyOptions,
} from './types.js';

export { type ErrorKind, SaltpackError } from '../core/error.js';
export { decryptStream, encryptStream } from './streams.js';
export type * from './types.js';

/** A function that writes a message: a string with `armor`, and otherwise bytes. */
interface Writer<Options> {
  (data: Data, options: Options & { armor: true }): Promise<string>;
  (data: Data, options: Options & { armor?: false }): Promise<Uint8Array<ArrayBuffer>>;
  (data: Data, options: Options): Promise<string | Uint8Array<ArrayBuffer>>;
}

function writer<Options>(prepare: Prepare): Writer<Options> {
  const write = async (data: Data, options: { armor?: boolean }): Promise<string | Bytes> => {
    const [plaintext, start, { armor }] = [snapshot(toBytes(data)), prepare(options), options];
    const message = concat(await withWasm((wasm) => using(start(wasm), (codec) => runCodec(codec, plaintext))));
    return armor ? new TextDecoder().decode(message) : message;
  };
  return write as Writer<Options>;
}

function read(codec: ReadingCodec, input: Uint8Array): Opened {
  return using(codec, () => ({ data: concat(runCodec(codec, input)), sender: senderOf(codec) as Sender }));
}

/** Encrypts to public keys or to a passphrase. The sender is anonymous or deniable. */
export const encrypt: Writer<EncryptOptions> = writer(encryptor);

/** Encrypts and signs, as Keybase does. The recipients can prove to others who signed. */
export const signcrypt: Writer<SigncryptOptions> = writer(signcryptor);

/** Writes a signed message, or a detached signature. */
export const sign: Writer<SignOptions> = writer(signer);

/** Opens an encrypted or signcrypted message, binary or in pasted armor, of version 1 or 2. */
export async function decrypt(message: Data, options: DecryptOptions): Promise<Opened> {
  const [input, start] = [snapshot(toBytes(message)), decryptor(options)];
  return withWasm((wasm) => read(start(wasm), input));
}

/** Checks a signed message, or with `signedData` a detached signature, and gives what was signed. */
export async function verify(message: Data, options: VerifyOptions): Promise<Opened> {
  const [input, checked] = [snapshot(toBytes(message)), checkOptions(options, ['signers', 'anySigner', 'signedData'])];
  const data = (checked.signedData as Bytes[] | undefined)?.[0];
  if (!data) return withWasm((wasm) => read(wasm.Opener.verify(checked), input));
  return withWasm((wasm) => ({ data, sender: read(new wasm.DetachedVerifier(input, checked), data).sender }));
}

/** Says what a message claims to be, without a key. None of that is authenticated. */
export async function inspect(message: Data): Promise<Inspection> {
  const input = snapshot(toBytes(message));
  return withWasm((wasm) => wasm.inspect(input) as Inspection);
}

/** Makes a key that signs and decrypts. With a `passphrase`, its file is protected. */
export async function generateKey(options: { passphrase?: string } = {}): Promise<KeyPair> {
  const checked = checkOptions(options, ['passphrase']);
  return withWasm((wasm) => wasm.generateKey(checked) as KeyPair);
}
