// The installed package's streams.

import assert from 'node:assert/strict';
import { test } from 'node:test';

import { command, commandKey, installPackage, pattern, run, save, slices, text, through } from './support.mjs';

const { decryptStream, encryptStream, signStream, signcryptStream, verifyStream } = await installPackage();
const [alice, bob] = [commandKey('alice'), commandKey('bob')];
const toBob = (plaintext, flags = '-k alice') => command(`encrypt -r ${bob.publicKey} ${flags}`.trim(), plaintext);
const refused = (promise, kind, option) => assert.rejects(promise, { name: 'SaltpackError', kind, option });

test('a stream of strings may split a character anywhere', async () => {
  const encrypting = () => encryptStream({ recipients: [bob.publicKey], armor: true });
  const { data } = await through(encrypting(), ['a\ud83d', '', '\ude00b', Buffer.from('c')]);
  assert.equal(text(command('decrypt -k bob', data)), 'a😀bc');
  for (const halves of [['\ud83d', Buffer.from('d')], ['d\ud83d']]) {
    assert.equal((await through(encrypting(), halves)).error.kind, 'invalid-input');
  }
});

test('a truncated stream gives only authenticated plaintext, and then fails', async () => {
  const stream = decryptStream({ keys: [bob.secretKey] });
  const { data, error } = await through(stream, slices(toBob(pattern(3 << 20)).subarray(0, -1), 1 << 16));
  assert.deepEqual([error.kind, (await stream.sender).kind], ['truncated', 'deniable']);
  assert.ok(data.equals(pattern(2 << 20)));
});

test('a stream that fails or is cancelled early settles its sender', async () => {
  const wrongKey = decryptStream({ keys: [alice.secretKey] });
  assert.equal((await through(wrongKey, [toBob('')])).error.kind, 'no-key');
  await refused(wrongKey.sender, 'no-key', 'keys');
  assert.equal((await through(encryptStream({ recipients: 'nonsense' }), [])).error.kind, 'invalid-input');

  const cancelled = decryptStream({ keys: [bob.secretKey] });
  await cancelled.readable.cancel(new Error('enough'));
  await assert.rejects(cancelled.sender, /enough/);
});

test('the streams hold a bounded amount of a long message', () => {
  const program = `
    import { decryptStream, encryptStream, generateKey } from 'saltpack-wasm';
    const { secretKey, publicKey } = await generateKey();
    let [sent, received, most] = [0, 0, 0];
    const source = new ReadableStream({ pull: (to) => (sent++ < 300 ? to.enqueue(new Uint8Array(1 << 20)) : to.close()) });
    const encrypted = source.pipeThrough(encryptStream({ recipients: publicKey }));
    for await (const piece of encrypted.pipeThrough(decryptStream({ keys: secretKey }))) {
      received += piece.length;
      if (sent % 20 === 0) gc(), gc(), (most = Math.max(most, process.memoryUsage().external));
    }
    console.log(JSON.stringify({ received, most }));`;
  const { received, most } = JSON.parse(text(run('node', ['--expose-gc', save('long.mjs', program)])));
  assert.equal(received, 300 << 20);
  assert.ok(most > 0 && most < 64 << 20, `${most} bytes were held`);
});

test('both sides reject a message that is truncated, forged or for another key', async () => {
  for (const length of [5, 3 << 20]) {
    const message = toBob(pattern(length));
    const forged = Buffer.from(message);
    forged[forged.length - 1] ^= 1;
    for (const [input, keys, kind] of [
      [message.subarray(0, -1), bob.secretKey, 'truncated'],
      [forged, bob.secretKey, 'forged'],
      [message, alice.secretKey, 'no-key'],
    ]) {
      const stream = decryptStream({ keys });
      const sides = [ReadableStream.from([input]).pipeTo(stream.writable), stream.readable.pipeTo(new WritableStream())];
      await Promise.all(sides.map((side) => assert.rejects(side, { kind })));
    }
  }
  await refused(new Blob([toBob('hello').subarray(0, -1)]).stream().pipeTo(decryptStream({ keys: bob.secretKey }).writable), 'truncated');
});

test('the sender is known before anything reads', async () => {
  for (const length of [0, 5, 3 << 20]) {
    const data = pattern(length);
    for (const [stream, message] of [
      [decryptStream({ keys: bob.secretKey, senders: alice.publicKey }), toBob(data)],
      [verifyStream({ anySigner: true }), command('sign -a -k alice', data)],
    ]) {
      const readable = ReadableStream.from(slices(message, 1 << 16)).pipeThrough(stream);
      assert.equal((await stream.sender).key, alice.publicKey);
      assert.ok(data.equals(Buffer.from(await new Response(readable).arrayBuffer())));
    }
  }
});

test('the command opens what the signing streams write', async () => {
  const data = pattern((1 << 20) + 5);
  const chunks = [new Blob([data.subarray(0, 9)]), new Uint8Array(data.subarray(9)).buffer];
  const write = async (stream) => (await through(stream, chunks)).data;
  const signcrypted = await write(signcryptStream({ recipients: bob.publicKey, sender: alice.secretKey }));
  assert.ok(data.equals(command(`decrypt -k bob --sender ${alice.publicKey}`, signcrypted)));
  const signed = await write(signStream({ signer: alice.secretKey, armor: true }));
  assert.ok(data.equals(command(`verify --signer ${alice.publicKey}`, signed)));
  save('signature', await write(signStream({ signer: alice.secretKey, detached: true })));
  command(`verify --signer ${alice.publicKey} --signature signature`, data);
  assert.equal((await through(verifyStream({ signers: bob.publicKey }), [signed])).error.kind, 'wrong-sender');
  assert.equal((await through(verifyStream({}), [signed])).error.option, 'signers');
});

test('a stream can be transferred, and the manifest can be imported', () => {
  const program = `
    import { createRequire } from 'node:module';
    import { signStream } from 'saltpack-wasm';
    const stream = signStream({ signer: ${JSON.stringify(alice.secretKey)}, armor: true });
    const moved = structuredClone(stream, { transfer: [stream] });
    const alive = setTimeout(() => {}, 60_000);
    console.log(await new Response(new Blob([createRequire(import.meta.url)('saltpack-wasm/package.json').name]).stream().pipeThrough(moved)).text());
    clearTimeout(alive);
    process.exit();`;
  assert.equal(text(command(`verify --signer ${alice.publicKey}`, run('node', [save('transfer.mjs', program)]))), 'saltpack-wasm');
});
