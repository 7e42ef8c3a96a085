import type { Codec } from '../core/codec.js';
import { type Bytes, toBytes } from '../core/options.js';
import { withWasm } from '../core/wasm.js';
import { type Prepare, decryptor, encryptor, senderOf } from './codecs.js';
import type { Data, DecryptOptions, DecryptStream, EncryptOptions, Sender } from './types.js';

interface Observer<C> {
  onStep(codec: C): void;
  onFailure(error: unknown): void;
}

/** Turns chunks into bytes. Half of a surrogate pair at the end of a string waits for the next chunk. */
function byteStream(): TransformStream<Data, Uint8Array> {
  let held = '';
  return new TransformStream({
    transform(chunk, output) {
      const isText = typeof chunk === 'string';
      const text = isText ? held + chunk : held;
      held = isText && /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
      if (text) output.enqueue(toBytes(text.slice(0, text.length - held.length)));
      // The writer may reuse its buffer before the codec has read it.
      if (!isText) output.enqueue(new Uint8Array(toBytes(chunk)));
    },
    flush: (output) => output.enqueue(toBytes(held)),
  });
}

function codecStream<C extends Codec>(prepare: Prepare<C>, options: unknown, observer?: Observer<C>): TransformStream<Data, Bytes> {
  const start = (async () => withWasm(prepare(options)))();
  const step = async (output: TransformStreamDefaultController<Bytes>, work: (codec: C) => Uint8Array[]) => {
    const codec = await start;
    const pieces = await withWasm(() => work(codec) as Bytes[]);
    observer?.onStep(codec);
    for (const piece of pieces) output.enqueue(piece);
  };
  const stream = new TransformStream<Uint8Array, Bytes>({
    start: () => start,
    transform: (chunk, output) => step(output, (codec) => codec.push(chunk)),
    flush: (output) => step(output, (codec) => codec.finish()),
  });

  // Not every browser tells a transformer that it was cancelled or aborted, but a pipe always ends.
  const { readable, writable } = byteStream();
  void readable
    .pipeTo(stream.writable)
    .catch((error: unknown) => observer?.onFailure(error))
    .then(() => start.then((codec) => codec.free(), () => undefined));
  return Object.defineProperty(stream, 'writable', { value: writable }) as TransformStream<Data, Bytes>;
}

/** Like `encrypt`, in constant memory. It gives bytes, with `armor` too. */
export function encryptStream(options: EncryptOptions): TransformStream<Data, Uint8Array<ArrayBuffer>> {
  return codecStream(encryptor, options);
}

/**
 * Like `decrypt`, in constant memory. Each piece that it gives is authenticated, but the message is
 * known to be whole only when the stream has closed without an error.
 */
export function decryptStream(options: DecryptOptions): DecryptStream {
  let stream!: TransformStream<Data, Bytes>;
  const sender = new Promise<Sender>((resolve, reject) => {
    stream = codecStream(decryptor, options, {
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
