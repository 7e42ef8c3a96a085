// The worker's side of a job.

import { type ErrorKind, SaltpackError } from '../core/error.js';
import { type Jobs, type Progress, jobs, notes } from './jobs.js';

export interface Failure {
  kind: ErrorKind | 'internal';
  cause: string;
  option?: string;
  /** Which of the option's several values is at fault, counted from 1. */
  item?: number;
}

export type Outcome<Result> = ({ result: Result } | { failure: Failure }) & { notes: string[] };
export type Reply = { progress: number } | Outcome<unknown>;

function describe(error: unknown): Failure {
  if (!(error instanceof SaltpackError)) return { kind: 'internal', cause: String(error) };
  const { kind, option, item, reason } = error;
  return { kind, option, item, cause: reason };
}

const reply = (message: Reply, transfer: Transferable[] = []) => postMessage(message, { transfer });

addEventListener('message', async ({ data }: MessageEvent<{ name: keyof Jobs; job: never }>) => {
  try {
    const run: (job: never, progress: Progress) => Promise<object> = jobs[data.name];
    const result: { pieces?: Uint8Array<ArrayBuffer>[] } = await run(data.job, (progress) => reply({ progress }));
    reply({ result, notes }, result.pieces?.map((piece) => piece.buffer));
  } catch (error) {
    reply({ failure: describe(error), notes });
  }
});
