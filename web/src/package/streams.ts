import type { Codec, ReadingCodec } from '../core/codec.js';
import { type Bytes, readData, toBytes } from '../core/options.js';
import { withWasm } from '../core/wasm.js';
import { type Prepare, decryptor, encryptor, senderOf, signcryptor, signer, verifier } from './codecs.js';
import type {
  Data,
  DecryptOptions,
  DecryptStream,
  EncryptOptions,
  Sender,
  SignOptions,
  SigncryptOptions,
  VerifyStream,
  VerifyStreamOptions,
} from './types.js';

interface Observer<C> {
  onStep(codec: C): void;
  onFailure(error: unknown): void;
}

/** Turns chunks into bytes. Half of a surrogate pair at the end of a string waits for the next chunk. */
class ChunkEncoder {
  private held = '';

  async encode(chunk: Data): Promise<Uint8Array[]> {
    if (typeof chunk !== 'string') return [this.flush(), await readData(chunk)];
    const text = this.held + chunk;
    this.held = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
    return [toBytes(text.slice(0, text.length - this.held.length))];
  }

  flush(): Uint8Array {
    const bytes = toBytes(this.held);
    this.held = '';
    return bytes;
  }
}

function tellsTransformerOfCancel(): boolean {
  let isRead = false;
  new TransformStream(Object.defineProperty({}, 'cancel', { get: () => void (isRead = true) }));
  return isRead;
}

/**
 * Calls `onFailure` if `stream` is cancelled or aborted, which its writer always learns. A stream that has a
 * writer cannot be transferred, so this waits until one of its sides is asked for.
 */
function watchThroughWriter(stream: TransformStream<Data, Bytes>, onFailure: (error: unknown) => void): void {
  const { readable, writable } = stream;
  let outer: WritableStream<Data> | undefined;
  const watch = () => {
    if (outer || writable.locked) return outer ?? writable;
    const writer = writable.getWriter();
    writer.closed.catch(onFailure);
    return (outer = new WritableStream<Data>({
      start: (controller) => void writer.closed.catch((error: unknown) => controller.error(error)),
      write: (chunk) => writer.write(chunk),
      close: () => writer.close(),
      abort: (reason) => writer.abort(reason),
    }));
  };
  Object.defineProperties(stream, { writable: { get: watch }, readable: { get: () => (watch(), readable) } });
}

function codecStream<C extends Codec>(prepare: Prepare<C>, options: unknown, observer?: Observer<C>): TransformStream<Data, Bytes> {
  const start = (async () => withWasm(prepare(options)))();
  const encoder = new ChunkEncoder();
  let freed: Promise<void> | undefined;
  const free = () => (freed ??= start.then((codec) => codec.free(), () => undefined));
  const onFailure = (error: unknown) => {
    observer?.onFailure(error);
    void free();
  };
  const fail = (error: unknown) => {
    onFailure(error);
    throw error;
  };
  const step = async (output: TransformStreamDefaultController<Bytes>, work: (codec: C) => Uint8Array[]) => {
    const codec = await start;
    const pieces = await withWasm(() => work(codec) as Bytes[]);
    observer?.onStep(codec);
    for (const piece of pieces) output.enqueue(piece);
  };
  const transform = async (chunk: Data, output: TransformStreamDefaultController<Bytes>) => {
    const inputs = await encoder.encode(chunk);
    await step(output, (codec) => inputs.flatMap((input) => codec.push(input)));
  };
  const transformer: Transformer<Data, Bytes> & { cancel: typeof onFailure } = {
    start: () => start.catch(fail),
    transform: (chunk, output) => transform(chunk, output).catch(fail),
    flush: (output) => step(output, (codec) => [...codec.push(encoder.flush()), ...codec.finish()]).then(free, fail),
    cancel: onFailure,
  };
  // With room for one piece, it works up to its first output before anything reads. That proves the sender.
  const stream = new TransformStream(transformer, undefined, { highWaterMark: 1 });
  if (!tellsTransformerOfCancel()) watchThroughWriter(stream, onFailure);
  return stream;
}

function readingStream(prepare: Prepare<ReadingCodec>, options: unknown): DecryptStream {
  let stream!: TransformStream<Data, Bytes>;
  const sender = new Promise<Sender>((resolve, reject) => {
    stream = codecStream(prepare, options, {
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

/** Like `encrypt`, in constant memory. It gives bytes, with `armor` too. */
export function encryptStream(options: EncryptOptions): TransformStream<Data, Uint8Array<ArrayBuffer>> {
  return codecStream(encryptor, options);
}

/** Like `signcrypt`, in constant memory. It gives bytes, with `armor` too. */
export function signcryptStream(options: SigncryptOptions): TransformStream<Data, Uint8Array<ArrayBuffer>> {
  return codecStream(signcryptor, options);
}

/** Like `sign`, in constant memory. It gives bytes, with `armor` too. */
export function signStream(options: SignOptions): TransformStream<Data, Uint8Array<ArrayBuffer>> {
  return codecStream(signer, options);
}

/**
 * Like `decrypt`, in constant memory. Each piece that it gives is authenticated, but the message is
 * known to be whole only when the stream has closed without an error.
 */
export function decryptStream(options: DecryptOptions): DecryptStream {
  return readingStream(decryptor, options);
}

/** Like `decryptStream`, for a signed message. */
export function verifyStream(options: VerifyStreamOptions): VerifyStream {
  return readingStream(verifier, options);
}
