// The options that each function takes, and the codec that it runs. The functions and the streams share them.

import type { Codec, ReadingCodec, SenderReport } from '../core/codec.js';
import { checkOptions } from '../core/options.js';
import type { Wasm } from '../core/wasm.js';
import type { Sender } from './types.js';

const WRITE = ['armor', 'keyPassphrase'] as const;

export function encryptor(wasm: Wasm, options: unknown): Codec {
  return wasm.Sealer.encrypt(checkOptions(options, ['recipients', 'sender', 'passphrase', ...WRITE]));
}

export function signcryptor(wasm: Wasm, options: unknown): Codec {
  return wasm.Sealer.signcrypt(checkOptions(options, ['recipients', 'sender', 'passphrase', 'sharedKeys', ...WRITE]));
}

export function signer(wasm: Wasm, options: unknown): Codec {
  return wasm.Sealer.sign(checkOptions(options, ['signer', 'detached', ...WRITE]));
}

export function decryptor(wasm: Wasm, options: unknown): ReadingCodec {
  return wasm.Opener.decrypt(new wasm.Keyring(checkOptions(options, ['keys', 'senders', 'passphrase', 'keyPassphrase'])));
}

/** Undefined until a packet has proved the sender. */
export function senderOf(codec: ReadingCodec): Sender | undefined {
  const report = codec.sender() as SenderReport | undefined;
  return report && ({ kind: report.kind, key: report.key, keybaseId: report.keybaseId } as Sender);
}
