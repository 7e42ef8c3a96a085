// The work that runs in a worker. Each job has a worker of its own, whose end frees all that it held.

import { type SenderReport, runCodec, using } from '../core/codec.js';
import { type Bytes, type CheckedOptions, type OptionName, checkOptions, toBytes } from '../core/options.js';
import { withWasm } from '../core/wasm.js';
import type { Inspection, KeyPair } from '../package/types.js';

/** The page reads a file before the worker gets it. */
export type Source = File | string;
export type JobOptions = Partial<Record<OptionName, Source | Source[] | boolean>>;
export type Progress = (share: number) => void;

/** A message in the input. `claims` is null if its header cannot be read. */
export interface Found {
  place: string;
  claims: Inspection | null;
  fault: string | null;
}

/** What has been authenticated. */
export interface Verdict {
  sender: SenderReport;
  mode: Inspection['mode'];
  brand: string | null;
  /** Whether the input has more than the message. */
  hasOtherContent: boolean;
}

export interface Opened extends Verdict {
  /** The whole plaintext, authenticated to its end. */
  pieces: Bytes[];
  /** Which of the found messages it is, counted from 1. */
  number: number;
}

/** The numbers of the messages that could be for the user's keys, if there are several. */
export interface Choices {
  choices: number[];
}

/** The input has more than a signed message, and the user has not picked that. */
export interface NotSigned {
  notSigned: true;
}

/** What goes with the user's secret key. */
export interface OwnKey {
  key: string;
  /** Keybase's IDs of the two keys of a paper key. */
  paperIds: { signing: string; encryption: string } | null;
}

export interface Written {
  pieces: Bytes[];
  author?: OwnKey;
  recipients: { key: string; keybaseId: string | null }[];
}

/** The keys that this worker's one job has left out of a list, each with the reason. */
export const notes: string[] = [];

function check(options: JobOptions): CheckedOptions {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  return checkOptions(Object.fromEntries(given), Object.keys(options) as OptionName[], (_option, cause) => notes.push(cause));
}

export const jobs = {
  survey(job: { input: Source }): Promise<Found[]> {
    return withWasm((wasm) => wasm.survey(toBytes(job.input)) as Found[]);
  },

  /** Without a `number`, it opens the one message that a key fits. */
  decrypt(job: { input: Source; number?: number; options: JobOptions }, progress: Progress): Promise<Opened | Choices> {
    return withWasm((wasm) => wasm.decryptDocument(toBytes(job.input), job.number, check(job.options), progress) as Opened | Choices);
  },

  /** Without a `number`, the message must stand alone. */
  verify(job: { input: Source; number?: number; options: JobOptions }, progress: Progress): Promise<Opened | NotSigned> {
    return withWasm((wasm) => wasm.verifyDocument(toBytes(job.input), job.number, check(job.options), progress) as Opened | NotSigned);
  },

  checkFile(job: { signature: Source; data: Source; options: JobOptions }, progress: Progress): Promise<Verdict> {
    return withWasm((wasm) => wasm.verifyData(toBytes(job.signature), toBytes(job.data), check(job.options), progress) as Verdict);
  },

  write(job: { mode: 'encrypt' | 'signcrypt' | 'sign'; input: Source; options: JobOptions }, progress: Progress): Promise<Written> {
    return withWasm((wasm) => {
      const options = check(job.options);
      return using(wasm.Sealer[job.mode](options), (sealer) => ({
        pieces: runCodec(sealer, toBytes(job.input), progress),
        author: sealer.signer() as OwnKey | undefined,
        recipients: wasm.listRecipients(options) as Written['recipients'],
      }));
    });
  },

  makeKey(job: { options: JobOptions }): Promise<KeyPair> {
    return withWasm((wasm) => wasm.generateKey(check(job.options)) as KeyPair);
  },

  describeKey(job: { options: JobOptions }): Promise<OwnKey> {
    return withWasm((wasm) => wasm.describeKey(check(job.options)) as OwnKey);
  },

  makePassphrase(): Promise<{ passphrase: string }> {
    return withWasm((wasm) => ({ passphrase: wasm.generatePassphrase() }));
  },
};

export type Jobs = typeof jobs;
export type JobOf<Name extends keyof Jobs> = Parameters<Jobs[Name]> extends [infer Job, ...unknown[]] ? Job : object;
