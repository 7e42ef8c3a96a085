// Loads the WebAssembly module. It is embedded, so that no bundler, server or `fetch` has to find it.

import init, * as bindings from '../../generated/bindings.js';
import { gzippedBase64 } from '../../generated/module.js';
import { asSaltpackError } from './error.js';

export type Wasm = typeof bindings;

let loading: Promise<unknown> | undefined;

async function load(): Promise<unknown> {
  const text = atob(gzippedBase64);
  const gzipped = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) gzipped[index] = text.charCodeAt(index);
  const stream = new Blob([gzipped]).stream().pipeThrough(new DecompressionStream('gzip'));
  return init({ module_or_path: await new Response(stream).arrayBuffer() });
}

/** Calls `work` with the loaded module, and turns the module's failures into errors. */
export async function withWasm<T>(work: (wasm: Wasm) => T): Promise<T> {
  await (loading ??= load());
  try {
    return work(bindings);
  } catch (thrown) {
    throw asSaltpackError(thrown);
  }
}
