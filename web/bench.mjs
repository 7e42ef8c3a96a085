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

const [alice, bob] = [nacl.box.keyPair(), nacl.box.keyPair()];

/** @param {number} length @param {() => Promise<unknown>} work */
async function megabytesPerSecond(length, work) {
  const start = performance.now();
  await work();
  return length / 1000 / (performance.now() - start);
}

/** @param {number[]} values */
const median = (values) => values.sort((a, b) => a - b)[values.length >> 1] ?? NaN;

/** @param {string} job @param {number} length @param {() => Promise<unknown>} our @param {() => Promise<unknown>} their */
async function race(job, length, our, their) {
  const rounds = [];
  while (rounds.length < ROUNDS) {
    rounds.push({ ours: await megabytesPerSecond(length, our), theirs: await megabytesPerSecond(length, their) });
  }
  const speeds = [rounds.map((round) => round.ours), rounds.map((round) => round.theirs)].map(median);
  const ratio = median(rounds.map((round) => round.ours / round.theirs));
  console.log(`| ${job} | ${speeds.map((speed) => `${speed.toPrecision(3)} MB/s`).join(' | ')} | ${ratio.toFixed(1)} |`);
}

/** @param {number} count @param {() => Promise<unknown>} work */
const repeated = (count, work) => async () => {
  for (let done = 0; done < count; done++) await work();
};

/** Each decrypts what the other wrote. @param {number} kibibytes @param {boolean} armor @param {number} count */
async function compare(kibibytes, armor, count = 1) {
  const data = randomBytes(kibibytes << 10);
  const options = { recipients: [{ x25519: bob.publicKey }], sender: { x25519: alice.secretKey }, armor };
  const ourEncrypt = () => ours.encrypt(data, options);
  /** @returns {Promise<string | Buffer>} */
  const theirEncrypt = () => (armor ? theirs.encryptAndArmor : theirs.encrypt)(data, alice, [bob.publicKey]);
  const [ourMessage, theirMessage] = [await ourEncrypt(), await theirEncrypt()];
  const ourDecrypt = async () => (await ours.decrypt(theirMessage, { keys: [{ x25519: bob.secretKey }] })).data;
  const theirDecrypt = () =>
    typeof ourMessage === 'string' ? theirs.dearmorAndDecrypt(ourMessage, bob) : theirs.decrypt(ourMessage, bob);
  assert.ok(data.equals(await ourDecrypt()) && data.equals(await theirDecrypt()));

  const input = `${kibibytes} KiB${armor ? ', with armor' : ''}`;
  await race(`encrypt ${input}`, count * data.length, repeated(count, ourEncrypt), repeated(count, theirEncrypt));
  await race(`decrypt ${input}`, count * data.length, repeated(count, ourDecrypt), repeated(count, theirDecrypt));
}

console.log('| In Node.js | Ours | `@samuelthomas2774/saltpack` | Ratio |\n|---|--:|--:|--:|');
await compare(32 << 10, false);
await compare(2 << 10, true);
await compare(1, false, 200);
