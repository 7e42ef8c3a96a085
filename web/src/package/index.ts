import { type Codec, type ReadingCodec, concat, runCodec, using } from '../core/codec.js';
import { type Bytes, checkOptions, toBytes } from '../core/options.js';
import { type Wasm, withWasm } from '../core/wasm.js';
import { decryptor, encryptor, senderOf, signcryptor, signer } from './codecs.js';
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
export interface Writer<Options> {
  (data: Data, options: Options & { armor: true }): Promise<string>;
  (data: Data, options: Options & { armor?: false }): Promise<Uint8Array<ArrayBuffer>>;
  (data: Data, options: Options): Promise<string | Uint8Array<ArrayBuffer>>;
}

function writer<Options>(start: (wasm: Wasm, options: unknown) => Codec): Writer<Options> {
  const write = (data: Data, options: { armor?: boolean }): Promise<string | Bytes> =>
    withWasm((wasm) => {
      const plaintext = toBytes(data);
      const message = concat(using(start(wasm, options), (codec) => runCodec(codec, plaintext)));
      return options.armor ? new TextDecoder().decode(message) : message;
    });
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
export function decrypt(message: Data, options: DecryptOptions): Promise<Opened> {
  return withWasm((wasm) => {
    const input = toBytes(message);
    return read(decryptor(wasm, options), input);
  });
}

/** Checks a signed message, or with `signedData` a detached signature, and gives what was signed. */
export function verify(message: Data, options: VerifyOptions): Promise<Opened> {
  return withWasm((wasm) => {
    const input = toBytes(message);
    const checked = checkOptions(options, ['signers', 'anySigner', 'signedData']);
    if (options.signedData === undefined) return read(wasm.Opener.verify(checked), input);
    // The copy is what was checked, whatever the caller does to the original later.
    const data = new Uint8Array(toBytes(options.signedData));
    return { data, sender: read(new wasm.DetachedVerifier(input, checked), data).sender };
  });
}

/** Says what a message claims to be, without a key. None of that is authenticated. */
export function inspect(message: Data): Promise<Inspection> {
  return withWasm((wasm) => wasm.inspect(toBytes(message)) as Inspection);
}

/** Makes a key that signs and decrypts. With a `passphrase`, its file is protected. */
export function generateKey(options: { passphrase?: string } = {}): Promise<KeyPair> {
  return withWasm((wasm) => wasm.generateKey(checkOptions(options, ['passphrase'])) as KeyPair);
}
