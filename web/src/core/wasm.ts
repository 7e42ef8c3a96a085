// Loads the WebAssembly module. It is embedded, so that no bundler, server or `fetch` has to find it.
// The build says what `#generated` is: the page's module, or the smaller one of the package.

import init, * as bindings from '#generated/bindings.js';
import { gzippedBase64 } from '#generated/module.js';
import { asSaltpackError } from './error.js';

export type Wasm = typeof bindings;

let loading: Promise<void> | undefined;
let isLoaded = false;

async function load(): Promise<void> {
  const text = atob(gzippedBase64);
  const gzipped = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) gzipped[index] = text.charCodeAt(index);
  // In WebKit, a worker of a page that was opened from disk may not read a Blob.
  const stream = new Response(gzipped).body?.pipeThrough(new DecompressionStream('gzip'));
  await init({ module_or_path: await new Response(stream).arrayBuffer() });
  isLoaded = true;
}

/** `bytes` as they are now, for a call of `withWasm` that follows at once. A copy is needed only if that must wait. */
export function snapshot(bytes: Uint8Array): Uint8Array {
  return isLoaded ? bytes : new Uint8Array(bytes);
}

/** Calls `work` with the loaded module, and turns the module's failures into errors. */
export async function withWasm<T>(work: (wasm: Wasm) => T): Promise<T> {
  if (!isLoaded) await (loading ??= load());
  try {
    return work(bindings);
  } catch (thrown) {
    throw asSaltpackError(thrown);
  }
}
