// The work that runs in a worker. Each job has a worker of its own, whose end frees all that it held.

import { type SenderReport, runCodec, using } from '../core/codec.js';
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
  /** Which of the found messages it is, counted from 1. */
  number: number;
  /** Whether the input has more than the message and its quoting. */
  hasOtherContent: boolean;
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

/** The keys that this worker's one job has left out of a list, each with the reason. */
export const warnings: string[] = [];

async function readOptions(options: JobOptions): Promise<CheckedOptions> {
  const loaded: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(options)) loaded[name] = value instanceof File ? await read(value) : value;
  return checkOptions(loaded, Object.keys(options) as OptionName[], (option, cause) => {
    // The page has its own banner for the author's key.
    if (option !== 'signer' && option !== 'sender') warnings.push(cause);
  });
}

export const jobs = {
  async survey(job: { input: Source }): Promise<Found[]> {
    const input = await read(job.input);
    return withWasm((wasm) => wasm.survey(input) as Found[]);
  },

  /** Without a `number`, it opens the one message that a key fits. */
  async decrypt(job: { input: Source; number?: number; options: JobOptions }, progress: Progress): Promise<Opened> {
    const [input, options] = [await read(job.input), await readOptions(job.options)];
    return withWasm((wasm) => wasm.decryptDocument(input, job.number, options, progress) as Opened);
  },

  async verify(job: { input: Source; number?: number; data?: Source; options: JobOptions }, progress: Progress): Promise<Opened> {
    const [input, options] = [await read(job.input), await readOptions(job.options)];
    if (job.data === undefined) return withWasm((wasm) => wasm.verifyDocument(input, job.number, options, progress) as Opened);
    const data = await read(job.data);
    const sender = await withWasm((wasm) => wasm.verifyData(input, job.number, data, options, progress) as SenderReport);
    return { pieces: [], sender, number: job.number ?? 1, hasOtherContent: false };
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
