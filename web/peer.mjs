// The npm package as a peer of `cargo xtask interop`. The protocol is in docs/interop.md.

import { readFileSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';

import { SaltpackError, decrypt, encrypt, sign, signcrypt, verify } from 'saltpack-wasm';

/**
 * @typedef {{id: string, key: string}} SharedKey
 * @typedef {{version: number, sender_secret: string | null, recipients?: string[], symmetric_keys?: SharedKey[]}} Writer
 * @typedef {{format: string, armor: boolean, secret_keys?: string[], symmetric_keys?: SharedKey[], signed_file?: string,
 *   writer: Writer}} Parameters
 */

const NOT_IMPLEMENTED = 3;
const CAPABILITIES = {
  formats: ['encrypt', 'signcrypt', 'sign', 'detached'],
  options: ['armor', 'symmetric-keys', 'hidden-recipients', 'anonymous-sender'],
};

/** @param {SharedKey[]} keys */
const spellShared = (keys = []) => keys.map(({ id, key }) => `${id}:${key}`);

/** @param {Parameters} parameters @param {Uint8Array} data */
function write({ format, armor, writer }, data) {
  if (writer.version !== 2) process.exit(NOT_IMPLEMENTED);
  const curve = format === 'encrypt' ? 'x25519' : 'ed25519';
  const sender = `${curve}-secret:${writer.sender_secret}`;
  const recipients = (writer.recipients ?? []).map((key) => `x25519-public:${key}`);
  const options = { armor, recipients, ...(writer.sender_secret && { sender }) };
  if (format === 'encrypt') return encrypt(data, options);
  if (format === 'signcrypt') return signcrypt(data, { ...options, sharedKeys: spellShared(writer.symmetric_keys) });
  return sign(data, { armor, signer: sender, detached: format === 'detached' });
}

/** @param {Parameters} parameters @param {Uint8Array} message */
async function read({ format, secret_keys = [], symmetric_keys, signed_file }, message) {
  const { data, sender } = format.endsWith('crypt')
    ? await decrypt(message, { keys: [...secret_keys, ...spellShared(symmetric_keys)] })
    : await verify(message, { anySigner: true, ...(signed_file && { signedData: readFileSync(signed_file) }) });
  process.stderr.write(`sender ${sender.keybaseId?.slice(4, -2) ?? 'anonymous'}\n`);
  return signed_file ? '' : data;
}

const [action, file = ''] = process.argv.slice(2);
if (action === 'capabilities') {
  process.stdout.write(JSON.stringify(CAPABILITIES));
  process.exit();
}
/** @type {Parameters} */
const parameters = JSON.parse(readFileSync(file, 'utf8'));
try {
  process.stdout.write(await (action === 'write' ? write : read)(parameters, await buffer(process.stdin)));
} catch (error) {
  process.stderr.write(`${error}\n`);
  process.exitCode = error instanceof SaltpackError ? 1 : 2;
}
