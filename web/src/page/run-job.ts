// The page's side of a job.

import type { Jobs, Progress } from './jobs.js';
import type { Outcome, Reply } from './worker.js';

/** The bundle of `worker.ts`, which the build puts here. */
declare const WORKER_SOURCE: string;
declare const trustedTypes:
  | { createPolicy(name: string, rules: { createScriptURL(): string }): { createScriptURL(url: string): string } }
  | undefined;

// The security policy lets no string become markup or script, but for this one address.
const blobUrl = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: 'text/javascript' }));
const workerUrl =
  typeof trustedTypes === 'undefined'
    ? blobUrl
    : trustedTypes.createPolicy('worker', { createScriptURL: () => blobUrl }).createScriptURL('');

export type ResultOf<Name extends keyof Jobs> = Awaited<ReturnType<Jobs[Name]>>;

/** Resolves to undefined if `signal` has cancelled the job, which stops it even inside a password hash. */
export function runJob<Name extends keyof Jobs>(
  name: Name,
  job: Parameters<Jobs[Name]>[0],
  signal: AbortSignal,
  progress?: Progress,
): Promise<Outcome<ResultOf<Name>> | undefined> {
  const worker = new Worker(workerUrl);
  const outcome = new Promise<Outcome<ResultOf<Name>> | undefined>((resolve) => {
    signal.addEventListener('abort', () => resolve(undefined));
    worker.addEventListener('error', ({ message }) => resolve({ failure: { kind: 'internal', cause: message }, warnings: [] }));
    worker.addEventListener('message', ({ data }: MessageEvent<Reply>) => {
      if (!('progress' in data)) resolve(data as Outcome<ResultOf<Name>>);
      else if (!signal.aborted) progress?.(data.progress);
    });
    worker.postMessage({ name, job });
  });
  return outcome.finally(() => worker.terminate());
}
