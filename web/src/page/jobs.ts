// The work that runs in a worker. Each job has a worker of its own, whose end frees all that it held.

import { type ReadingCodec, type SenderReport, runCodec, using } from '../core/codec.js';
import { SaltpackError } from '../core/error.js';
import { type Bytes, type CheckedOptions, type OptionName, checkOptions, toBytes } from '../core/options.js';
import { withWasm } from '../core/wasm.js';
import type { Inspection, KeyPair } from '../package/types.js';

export type Source = File | string;
export type JobOptions = Partial<Record<OptionName, Source | boolean>>;
export type Progress = (share: number) => void;

/** A message in the input. `claims` is null if its header cannot be read. */
export interface Found {
  place: string;
  claims: Inspection | null;
  fault: string | null;
}

export interface Opened {
  /** The whole plaintext, authenticated to its end. */
  pieces: Bytes[];
  sender: SenderReport;
  /** Which of the found messages it is. */
  index: number;
}

/** The key that a message was written with, and the words of it that may be mistyped. */
export interface Author {
  key: string;
  typos: string | null;
}

async function read(source: Source): Promise<Uint8Array> {
  if (typeof source === 'string') return toBytes(source);
  try {
    return new Uint8Array(await source.arrayBuffer());
  } catch {
    throw new SaltpackError('invalid-input', 'a file cannot be read: it is a folder, or has changed since you chose it');
  }
}

async function readOptions(options: JobOptions): Promise<CheckedOptions> {
  const loaded: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(options)) loaded[name] = value instanceof File ? await read(value) : value;
  return checkOptions(loaded, Object.keys(options) as OptionName[]);
}

function open(codec: ReadingCodec, input: Uint8Array, index: number, progress: Progress): Opened {
  return using(codec, () => ({ pieces: runCodec(codec, input, progress), sender: codec.sender() as SenderReport, index }));
}

export const jobs = {
  async survey(job: { input: Source }): Promise<Found[]> {
    const input = await read(job.input);
    return withWasm((wasm) => new wasm.Document(input).survey() as Found[]);
  },

  /** Without an `index`, it opens the one message that a key fits. */
  async decrypt(job: { input: Source; index?: number; options: JobOptions }, progress: Progress): Promise<Opened> {
    const [input, options] = [await read(job.input), await readOptions(job.options)];
    return withWasm((wasm) => {
      const [document, keyring] = [new wasm.Document(input), new wasm.Keyring(options)];
      const fitting = job.index === undefined ? Array.from(document.fitting(keyring)) : [job.index];
      const [index] = fitting;
      if (index === undefined || fitting.length > 1) {
        const numbers = fitting.slice(0, 20).map((index) => index + 1);
        const cause = `your key fits ${fitting.length} messages, so choose one: ${numbers.join(', ')}`;
        throw new SaltpackError('invalid-input', cause);
      }
      return open(wasm.Opener.decrypt(keyring), document.message(index), index, progress);
    });
  },

  async verify(job: { input: Source; index: number; data?: Source; options: JobOptions }, progress: Progress): Promise<Opened> {
    const [input, options] = [await read(job.input), await readOptions(job.options)];
    const data = job.data === undefined ? undefined : await read(job.data);
    return withWasm((wasm) => {
      const message = new wasm.Document(input).message(job.index);
      const codec = data ? new wasm.DetachedVerifier(message, options) : wasm.Opener.verify(options);
      return open(codec, data ?? message, job.index, progress);
    });
  },

  async write(
    job: { mode: 'encrypt' | 'signcrypt' | 'sign'; input: Source; options: JobOptions },
    progress: Progress,
  ): Promise<{ pieces: Bytes[]; author?: Author }> {
    const [input, options] = [await read(job.input), await readOptions(job.options)];
    return withWasm((wasm) =>
      using(wasm.Sealer[job.mode](options), (sealer) => ({
        pieces: runCodec(sealer, input, progress),
        author: sealer.signer() as Author | undefined,
      })),
    );
  },

  async makeKey(job: { options: JobOptions }): Promise<KeyPair> {
    const options = await readOptions(job.options);
    return withWasm((wasm) => wasm.generateKey(options) as KeyPair);
  },
};

export type Jobs = typeof jobs;
