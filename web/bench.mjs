// Times the built package beside @samuelthomas2774/saltpack. They take turns in one process, on the same
// input, so only the ratios count. The method is in docs/performance.md.

import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

import * as theirs from '@samuelthomas2774/saltpack';
import nacl from 'tweetnacl';

const ROUNDS = 5;
const built = resolve(import.meta.dirname, '..', process.env.CARGO_TARGET_DIR ?? 'target', 'web/package/index.js');
/** @type {typeof import('saltpack-wasm')} */
const ours = await import(pathToFileURL(built).href);

const data = randomBytes(32 << 20);
const [alice, bob] = [nacl.box.keyPair(), nacl.box.keyPair()];
/** @param {Uint8Array} key */
const hex = (key) => Buffer.from(key).toString('hex');

const ourEncrypt = () => ours.encrypt(data, { recipients: [hex(bob.publicKey)], sender: hex(alice.secretKey) });
const theirEncrypt = () => theirs.encrypt(data, alice, [bob.publicKey]);
// Each decrypts what the other wrote.
const [ourMessage, theirMessage] = [Buffer.from(await ourEncrypt()), await theirEncrypt()];
const ourDecrypt = async () => (await ours.decrypt(theirMessage, { keys: [hex(bob.secretKey)] })).data;
const theirDecrypt = () => theirs.decrypt(ourMessage, bob);
assert.ok(data.equals(await ourDecrypt()) && data.equals(await theirDecrypt()));

/** @param {() => Promise<unknown>} work */
async function megabytesPerSecond(work) {
  const start = performance.now();
  await work();
  return data.length / 1000 / (performance.now() - start);
}

/** @param {number[]} values */
const median = (values) => values.sort((a, b) => a - b)[values.length >> 1] ?? NaN;

/** @param {string} job @param {() => Promise<unknown>} our @param {() => Promise<unknown>} their */
async function race(job, our, their) {
  const rounds = [];
  while (rounds.length < ROUNDS) rounds.push({ ours: await megabytesPerSecond(our), theirs: await megabytesPerSecond(their) });
  const speeds = [rounds.map((round) => round.ours), rounds.map((round) => round.theirs)].map(median);
  const ratio = median(rounds.map((round) => round.ours / round.theirs));
  console.log(`| ${job} | ${speeds.map((speed) => `${speed.toFixed(0)} MB/s`).join(' | ')} | ${ratio.toFixed(2)} |`);
}

console.log('| In Node.js | Ours | `@samuelthomas2774/saltpack` | Ratio |\n|---|--:|--:|--:|');
await race('encrypt', ourEncrypt, theirEncrypt);
await race('decrypt', ourDecrypt, theirDecrypt);
