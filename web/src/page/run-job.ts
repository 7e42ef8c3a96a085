// The page's side of a job.

import type { JobOf, Jobs, Progress } from './jobs.js';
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

/** A copy of `value` with each file as its bytes. In WebKit, a worker of a page that was opened from disk may read none. */
async function readFiles(value: unknown, buffers: ArrayBuffer[]): Promise<unknown> {
  if (value instanceof File) {
    const buffer = await value.arrayBuffer();
    buffers.push(buffer);
    return buffer;
  }
  if (Array.isArray(value)) return Promise.all(value.map((item) => readFiles(item, buffers)));
  if (typeof value !== 'object' || value === null) return value;
  const copy: Record<string, unknown> = {};
  for (const [name, field] of Object.entries(value)) copy[name] = await readFiles(field, buffers);
  return copy;
}

/** Resolves to undefined if `signal` has cancelled the job, which stops it even inside a password hash. */
export function runJob<Name extends keyof Jobs>(
  name: Name,
  job: JobOf<Name>,
  signal: AbortSignal,
  progress?: Progress,
): Promise<Outcome<ResultOf<Name>> | undefined> {
  const worker = new Worker(workerUrl);
  const outcome = new Promise<Outcome<ResultOf<Name>> | undefined>((resolve) => {
    signal.addEventListener('abort', () => resolve(undefined));
    worker.addEventListener('error', ({ message }) => resolve({ failure: { kind: 'internal', cause: message }, notes: [] }));
    worker.addEventListener('message', ({ data }: MessageEvent<Reply>) => {
      if (!('progress' in data)) resolve(data as Outcome<ResultOf<Name>>);
      else if (!signal.aborted) progress?.(data.progress);
    });
    const buffers: ArrayBuffer[] = [];
    const cause = 'a file cannot be read: it is a folder, or has changed since you chose it';
    readFiles(job, buffers).then(
      (job) => worker.postMessage({ name, job }, buffers),
      () => resolve({ failure: { kind: 'invalid-input', cause }, notes: [] }),
    );
  });
  return outcome.finally(() => worker.terminate());
}
