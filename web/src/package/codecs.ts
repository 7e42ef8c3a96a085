// The options that each function takes, and the codec that it runs. The functions and the streams share them.

import type { Codec, ReadingCodec, SenderReport } from '../core/codec.js';
import { checkOptions } from '../core/options.js';
import type { Wasm } from '../core/wasm.js';
import type { Sender } from './types.js';

/** Reads the options at once, and starts the codec later, when the module has loaded. */
export type Prepare<C extends Codec = Codec> = (options: unknown) => (wasm: Wasm) => C;

const WRITE = ['armor', 'keyPassphrase'] as const;

export const encryptor: Prepare = (options) => {
  const checked = checkOptions(options, ['recipients', 'skipUnusable', 'sender', 'passphrase', ...WRITE]);
  return (wasm) => wasm.Sealer.encrypt(checked);
};

export const signcryptor: Prepare = (options) => {
  const checked = checkOptions(options, ['recipients', 'skipUnusable', 'sender', 'passphrase', 'sharedKeys', ...WRITE]);
  return (wasm) => wasm.Sealer.signcrypt(checked);
};

export const signer: Prepare = (options) => {
  const checked = checkOptions(options, ['signer', 'detached', ...WRITE]);
  return (wasm) => wasm.Sealer.sign(checked);
};

export const decryptor: Prepare<ReadingCodec> = (options) => {
  const checked = checkOptions(options, ['keys', 'senders', 'passphrase', 'keyPassphrase']);
  return (wasm) => wasm.Opener.decrypt(checked);
};

export const verifier: Prepare<ReadingCodec> = (options) => {
  const checked = checkOptions(options, ['signers', 'anySigner', 'allowOtherContent']);
  return (wasm) => wasm.Opener.verify(checked);
};

/** Undefined until a packet has proved the sender. */
export function senderOf(codec: ReadingCodec): Sender | undefined {
  const report = codec.sender() as SenderReport | undefined;
  return report && ({ kind: report.kind, key: report.key, keybaseId: report.keybaseId } as Sender);
}
