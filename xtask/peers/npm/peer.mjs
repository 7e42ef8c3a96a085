// The npm packages as a peer of `cargo xtask interop`. The protocol is in docs/interop.md.

import { Buffer } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { connect } from 'node:net';
import process from 'node:process';
import { buffer } from 'node:stream/consumers';

/**
 * @typedef {{id: string, key: string}} SymmetricKey
 * @typedef {{version?: number, sender_secret: string | null, recipients?: string[], hidden?: number[],
 *   symmetric_keys?: SymmetricKey[]}} Writer
 * @typedef {{format: string, armor: boolean, secret_keys?: string[], symmetric_keys?: SymmetricKey[],
 *   stream_key: string, signed_file: string, writer: Writer}} Parameters
 */

const require = createRequire(import.meta.url);
/** The number of each mode that the package has. @type {Record<string, number>} */
const MODES = { encrypt: 0, sign: 1, detached: 2, signcrypt: 3 };
const CAPABILITIES = {
  formats: [...Object.keys(MODES), 'box-stream'],
  versions: [2],
  options: ['armor', 'symmetric-keys', 'shown-recipients', 'anonymous-sender'],
};

/** @param {string} text */
const hex = (text) => Buffer.from(text, 'hex');

/** @returns {never} */
const notImplemented = () => process.exit(3);

/** @param {unknown} error */
function refuse(error) {
  process.stderr.write(`${error instanceof Error ? error.message : error}\n`);
  process.exitCode = 1;
}

/** Box-stream does not pay for loading these. */
async function load() {
  const saltpack = await import('@samuelthomas2774/saltpack');
  /** @param {SymmetricKey[]} [keys] */
  const shared = (keys = []) => keys.map(({ id, key }) => new saltpack.SymmetricKeyRecipient(hex(id), hex(key)));
  return { saltpack, shared, nacl: (await import('tweetnacl')).default };
}

/** @param {Parameters} parameters @param {Buffer} text @returns {Promise<Buffer | string>} */
async function write({ format, armor, writer }, text) {
  const { saltpack, shared, nacl } = await load();
  const secret = writer.sender_secret ? hex(writer.sender_secret) : null;
  const signer = secret && nacl.sign.keyPair.fromSeed(secret);
  const recipients = (writer.recipients ?? []).map(hex);
  let message;
  if (format === 'encrypt') {
    message = await saltpack.encrypt(text, secret && nacl.box.keyPair.fromSecretKey(secret), recipients);
  } else if (format === 'signcrypt') {
    message = await saltpack.signcrypt(text, signer, [...recipients, ...shared(writer.symmetric_keys)]);
  } else {
    message = (format === 'sign' ? saltpack.sign : saltpack.signDetached)(text, signer ?? notImplemented());
  }
  return armor ? saltpack.armor(message, { message_type: MODES[format] }) : message;
}

/** @param {Parameters} parameters @param {Buffer} input @returns {Promise<[Buffer, Uint8Array | null]>} */
async function read({ format, armor, secret_keys = [], symmetric_keys, signed_file }, input) {
  const { saltpack, shared, nacl } = await load();
  const message = armor ? saltpack.dearmor(input.toString()) : input;
  if (format === 'detached') {
    return [Buffer.alloc(0), (await saltpack.verifyDetached(message, readFileSync(signed_file))).public_key];
  }
  if (format === 'sign') {
    const text = await saltpack.verify(message);
    return [text, text.public_key];
  }
  const pairs = secret_keys.map((key) => nacl.box.keyPair.fromSecretKey(hex(key)));
  const tries = format === 'encrypt'
    ? pairs.map((pair) => saltpack.decrypt(message, pair))
    : [...pairs, ...shared(symmetric_keys)].map((key) => saltpack.designcrypt(message, key));
  const text = await Promise.any(tries).catch((all) => Promise.reject(all.errors.at(-1)));
  return [text, text.sender_public_key];
}

/**
 * Pipes `source` through pull-streams to `sink`.
 * @param {import('node:stream').Readable} source
 * @param {unknown[]} throughs
 * @param {import('node:stream').Writable} sink
 * @param {() => void} [onEnd]
 */
function pipe(source, throughs, sink, onEnd) {
  // @ts-expect-error The package has no types.
  const pull = require('pull-stream');
  const pieces = source.iterator({ destroyOnReturn: false });
  /** @param {unknown} abort @param {(end: unknown, data?: Buffer) => void} callback */
  const next = (abort, callback) => {
    if (abort) callback(abort);
    else pieces.next().then(({ done, value }) => callback(done || null, value), callback);
  };
  /** @param {Buffer} data */
  const send = (data) => void sink.write(data);
  /** @param {unknown} error */
  const end = (error) => (error ? refuse(error) : onEnd?.());
  pull(next, ...throughs, pull.drain(send, end));
}

/** @param {string[]} args */
async function main([action, ...args]) {
  const boxes = () => require('pull-box-stream');
  if (action === 'capabilities') return void process.stdout.write(JSON.stringify(CAPABILITIES));
  if (action === 'echo') {
    const [port, incoming, outgoing] = args;
    const socket = connect({ host: '127.0.0.1', port: Number(port), allowHalfOpen: true });
    const throughs = [boxes().createUnboxStream(hex(incoming)), boxes().createBoxStream(hex(outgoing))];
    return pipe(socket, throughs, socket, () => socket.end());
  }
  /** @type {Parameters} */
  const parameters = JSON.parse(readFileSync(args[0], 'utf8'));
  if (parameters.format === 'box-stream') {
    const create = action === 'write' ? boxes().createBoxStream : boxes().createUnboxStream;
    return pipe(process.stdin, [create(hex(parameters.stream_key))], process.stdout);
  }
  if (!(parameters.format in MODES)) notImplemented();
  const input = await buffer(process.stdin);
  if (action === 'write') return void process.stdout.write(await write(parameters, input));
  const [text, sender] = await read(parameters, input);
  process.stdout.write(text);
  process.stderr.write(`sender ${sender ? Buffer.from(sender).toString('hex') : 'anonymous'}\n`);
}

await main(process.argv.slice(2)).catch(refuse);
