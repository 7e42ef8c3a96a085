import type { Codec } from '../core/codec.js';
import { type Bytes, toBytes } from '../core/options.js';
import { type Wasm, withWasm } from '../core/wasm.js';
import { decryptor, encryptor, senderOf } from './codecs.js';
import type { Data, DecryptOptions, DecryptStream, EncryptOptions, Sender } from './types.js';

interface Observer<C> {
  onStep(codec: C): void;
  onFailure(error: unknown): void;
}

function codecStream<C extends Codec>(start: (wasm: Wasm) => C, observer?: Observer<C>): TransformStream<Data, Bytes> {
  let codec: C | undefined;
  // The first half of a surrogate pair, whose second half may start the next string.
  let held = '';

  const release = () => {
    codec?.free();
    codec = undefined;
  };
  const fail = (error: unknown) => {
    release();
    observer?.onFailure(error);
  };
  const step = (output: TransformStreamDefaultController<Bytes>, work: (codec: C) => Uint8Array[]) =>
    withWasm((wasm) => {
      codec ??= start(wasm);
      const pieces = work(codec) as Bytes[];
      observer?.onStep(codec);
      for (const piece of pieces) output.enqueue(piece);
    }).catch((error: unknown) => {
      fail(error);
      throw error;
    });
  const push = (codec: C, chunk: Data): Uint8Array[] => {
    const before = held;
    held = typeof chunk === 'string' ? (/[\ud800-\udbff]$/.exec(chunk.slice(-1) || before)?.[0] ?? '') : '';
    const parts = typeof chunk === 'string' ? [(before + chunk).slice(0, held ? -1 : undefined)] : [before, chunk];
    return parts.flatMap((part) => codec.push(toBytes(part)));
  };

  const transformer: Transformer<Data, Bytes> & { cancel(reason: unknown): void } = {
    start: (output) => step(output, () => []),
    transform: (chunk, output) => step(output, (codec) => push(codec, chunk)),
    flush: (output) => step(output, (codec) => [...push(codec, new Uint8Array()), ...codec.finish()]).then(release),
    cancel: fail,
  };
  return new TransformStream(transformer);
}

/** Like `encrypt`, in constant memory. It gives bytes, with `armor` too. */
export function encryptStream(options: EncryptOptions): TransformStream<Data, Uint8Array<ArrayBuffer>> {
  return codecStream((wasm) => encryptor(wasm, options));
}

/**
 * Like `decrypt`, in constant memory. Each piece that it gives is authenticated, but the message is
 * known to be whole only when the stream has closed without an error.
 */
export function decryptStream(options: DecryptOptions): DecryptStream {
  let stream!: TransformStream<Data, Bytes>;
  const sender = new Promise<Sender>((resolve, reject) => {
    stream = codecStream((wasm) => decryptor(wasm, options), {
      onStep(codec) {
        const proved = senderOf(codec);
        if (proved) resolve(proved);
      },
      onFailure: reject,
    });
  });
  // The stream reports the same error, so a caller need not await this.
  sender.catch(() => undefined);
  return Object.assign(stream, { sender });
}
