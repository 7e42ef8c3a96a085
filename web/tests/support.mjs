// What the tests share. They need `cargo xtask web` and `cargo build -p saltpack-cli` to have run.

import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const BUILD = resolve(ROOT, process.env.CARGO_TARGET_DIR ?? 'target');
export const PAPER_KEY = 'zebra walnut pumpkin giraffe lobster violin tornado kangaroo oyster muffin jaguar volcano acid';

/** An empty folder, which is removed when the tests end. */
export const folder = mkdtempSync(join(tmpdir(), 'saltpack-web-'));
process.on('exit', () => rmSync(folder, { recursive: true, maxRetries: 5 }));

export const text = (bytes) => new TextDecoder().decode(bytes);
export const fromRepository = (path) => readFileSync(join(ROOT, path));
export const fixture = (name) => fromRepository(`crates/saltpack-cli/tests/fixtures/${name}`);

/** The plaintext of the vectors. */
export const pattern = (length) => Buffer.alloc(length, Uint8Array.from({ length: 251 }, (_, index) => index));

export function save(name, content) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

export function run(program, args, input = '') {
  return execFileSync(program, args, { cwd: folder, input, maxBuffer: Infinity, stdio: 'pipe' });
}

/** Runs the command, whose arguments have no spaces. */
export const command = (words, input) => run(join(BUILD, 'debug/saltpack'), words.split(' '), input);

/** Makes the key file `name` with the command. */
export function commandKey(name) {
  command(`keygen -o ${name}`);
  const secretKey = readFileSync(join(folder, name), 'utf8');
  return { secretKey, publicKey: /kex1\w+/.exec(secretKey)[0] };
}

/** Installs the built tarball in the empty folder, and imports the package from there by name. */
export async function installPackage() {
  const { version } = JSON.parse(readFileSync(join(BUILD, 'web/package/package.json'), 'utf8'));
  run('npm', ['install', '--prefix', folder, '--offline', '--no-audit', '--no-fund', join(BUILD, `web/saltpack-wasm-${version}.tgz`)]);
  return import(pathToFileURL(save('import.mjs', "export * from 'saltpack-wasm';")));
}

export function* slices(bytes, length) {
  for (let offset = 0; offset < bytes.length; offset += length) yield bytes.subarray(offset, offset + length);
}

/** Sends `chunks` through `stream`, and gives what came out, and the error if it failed. */
export async function through(stream, chunks) {
  const pieces = [];
  try {
    for await (const piece of ReadableStream.from(chunks).pipeThrough(stream)) pieces.push(piece);
    return { data: Buffer.concat(pieces) };
  } catch (error) {
    return { data: Buffer.concat(pieces), error };
  }
}
