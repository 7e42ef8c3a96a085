// The worker's side of a job.

import { type ErrorKind, SaltpackError } from '../core/error.js';
import { type Jobs, type Progress, jobs, notes } from './jobs.js';

export interface Failure {
  kind: ErrorKind | 'internal';
  cause: string;
  option?: string;
}

export type Outcome<Result> = ({ result: Result } | { failure: Failure }) & { notes: string[] };
export type Reply = { progress: number } | Outcome<unknown>;

function describe(error: unknown): Failure {
  if (!(error instanceof SaltpackError)) return { kind: 'internal', cause: String(error) };
  const { kind, option, message } = error;
  return { kind, option, cause: option === undefined ? message : message.slice(`${option}: `.length) };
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
