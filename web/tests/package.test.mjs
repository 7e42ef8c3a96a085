// The installed package, against the command.

import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { runInNewContext } from 'node:vm';

import { PAPER_KEY, ROOT, command, commandKey, fixture, fromRepository } from './support.mjs';
import { installPackage, pattern, run, save, slices, text, through } from './support.mjs';

const saltpack = await installPackage();
const { decrypt, decryptStream, encrypt, encryptStream, generateKey, inspect, sign, signcrypt, verify } = saltpack;
const [alice, bob] = [commandKey('alice'), commandKey('bob')];
const toBob = (plaintext, flags = '-k alice') => command(`encrypt -r ${bob.publicKey} ${flags}`.trim(), plaintext);
const refused = (promise, kind, option) => assert.rejects(promise, { name: 'SaltpackError', kind, option });

test('the exports stay', () => {
  const names = 'SaltpackError decrypt decryptStream encrypt encryptStream generateKey inspect sign signcrypt verify';
  assert.deepEqual(Object.keys(saltpack).sort(), names.split(' '));
});

test('the examples of its README print what they say', () => {
  const examples = [...text(fromRepository('web/src/package/README.md')).matchAll(/```js\n(.*?)```/gs)];
  assert.equal(examples.length, 3);
  for (const [, code] of examples) {
    assert.equal(text(run('node', [save('example.mjs', code)])), /\/\/ (.*\n)/.exec(code)[1]);
  }
});

test('the type declarations accept right calls and refuse wrong ones', () => {
  const program = save('types.mts', fromRepository('web/tests/types.mts'));
  const flags = '--noEmit --strict --module nodenext --target es2022'.split(' ');
  assert.equal(text(run(join(ROOT, 'web/node_modules/.bin/tsc'), [...flags, program])), '');
});

test('the command opens what the package writes', async () => {
  for (const data of [pattern(0), pattern((2 << 20) + 1)]) {
    for (const armor of [false, true]) {
      for (const write of [encrypt, signcrypt]) {
        const message = await write(data, { recipients: [bob.publicKey], sender: alice.secretKey, armor });
        assert.equal(typeof message === 'string', armor);
        assert.ok(data.equals(command(`decrypt -k bob --sender ${alice.publicKey}`, message)));
      }
      const signed = await sign(data, { signer: alice.secretKey, armor });
      assert.ok(data.equals(command(`verify --signer ${alice.publicKey}`, signed)));
      save('signature', await sign(data, { signer: alice.secretKey, armor, detached: true }));
      command(`verify --signer ${alice.publicKey} --signature signature`, data);
    }
  }
});

test('the command reads a new key, and a message to a passphrase', async () => {
  save('passphrase', 'sé same');
  for (const options of [undefined, { passphrase: 'sé same' }]) {
    const { secretKey, publicKey } = await generateKey(options);
    assert.equal(secretKey.includes('SECRET-KEY-1'), options === undefined);
    assert.equal(text(command(`pubkey -k ${save('new', secretKey)} --passphrase-file passphrase`)), `${publicKey}\n`);
  }
  const message = await encrypt('hello', { passphrase: 'se\u0301 same' });
  assert.equal(text(command('decrypt --passphrase-file passphrase', message)), 'hello');
});

test('the files of the first release open, and a passphrase that is missing or wrong is named', async () => {
  const passphrase = text(fixture('passphrase.txt')).trim();
  const expected = 'This opens in every release.\n';
  assert.equal(text((await decrypt(fixture('to-passphrase.txt'), { passphrase })).data), expected);
  await refused(decrypt(fixture('to-passphrase.txt'), { keys: fixture('protected.key'), passphrase: 'wrong' }), 'no-key', 'passphrase');
  await refused(decrypt(fixture('to-passphrase.txt'), { keys: [bob.secretKey] }), 'no-key', 'passphrase');

  const keys = [bob.secretKey, fixture('protected.key')];
  assert.equal(text((await decrypt(fixture('encrypted.bin'), { keys, keyPassphrase: passphrase })).data), expected);
  const streamed = await through(decryptStream({ keys, keyPassphrase: passphrase }), slices(fixture('encrypted.bin'), 1));
  assert.equal(text(streamed.data), expected);
  await refused(decrypt(fixture('encrypted.bin'), { keys }), 'no-key', 'keyPassphrase');
  await refused(decrypt(fixture('encrypted.bin'), { keys, keyPassphrase: 'wrong' }), 'no-key', 'keyPassphrase');
  await refused(sign('', { signer: keys[1] }), 'invalid-input', 'keyPassphrase');
  assert.equal(text((await decrypt(toBob('no need to unlock'), { keys })).data), 'no need to unlock');
});

test('keys are taken in every spelling, and as files are saved', async () => {
  const seeds = ['ssh', 'pkcs8', 'age'].map((name) => text(fromRepository(`testing/fuzz/seeds/keys/${name}`)));
  const exported = text(fromRepository('crates/saltpack-keys/tests/fixtures/keys-pub/edx25519'));
  for (const key of [...seeds, exported, PAPER_KEY, bob.secretKey]) {
    const message = command(`encrypt -r ${text(command(`pubkey -k ${save('key', key)}`)).trim()}`, 'hello');
    const windows = `\ufeff${key.replaceAll('\n', '\r\n')}`;
    for (const keys of [key, [windows], [Buffer.from(windows, 'utf16le')]]) {
      assert.equal(text((await decrypt(message, { keys })).data), 'hello');
    }
  }
  for (const spelling of ['kex', 'kbx', 'age', 'ssh']) {
    const recipients = [command(`pubkey -k bob --as ${spelling}`)];
    assert.equal(text(command('decrypt -k bob', await encrypt('hello', { recipients }))), 'hello');
  }
});

test('a slip in a paper key is corrected', async () => {
  const message = command(`encrypt -a -r ${text(command(`pubkey -k ${save('key', PAPER_KEY)}`)).trim()}`, 'hello');
  assert.equal(text((await decrypt(message, { keys: [PAPER_KEY.replace('lobster', 'lobstre')] })).data), 'hello');
  await assert.rejects(decrypt(message, { keys: [PAPER_KEY.replace('lobster', 'qqqqqqq')] }), /word 5/);
});

test('only an expected sender is accepted, and is reported as it was given', async () => {
  const keys = [bob.secretKey];
  const { sender } = await decrypt(toBob(''), { keys, senders: [bob.publicKey, alice.publicKey] });
  assert.deepEqual([sender.kind, sender.key], ['deniable', alice.publicKey]);
  assert.equal((await decrypt(toBob(''), { keys })).sender.key, text(command('pubkey -k alice --as kbx')).trim());
  assert.deepEqual((await decrypt(toBob('', ''), { keys })).sender, { kind: 'anonymous', key: null, keybaseId: null });
  await refused(decrypt(toBob(''), { keys, senders: [bob.publicKey] }), 'wrong-sender');
  await refused(decrypt(toBob(''), { keys, senders: [] }), 'wrong-sender');
  await refused(decrypt(toBob('', ''), { keys, senders: [alice.publicKey] }), 'wrong-sender');

  const signed = command('sign -k alice', 'news');
  assert.equal((await verify(signed, { signers: alice.publicKey })).sender.key, alice.publicKey);
  await refused(verify(signed, { signers: [bob.publicKey] }), 'wrong-sender');
  await refused(verify(signed, { signers: [] }), 'wrong-sender');
  await refused(verify(signed, {}), 'invalid-input', 'signers');
  await refused(verify(signed, { signers: [bob.publicKey], anySigner: true }), 'invalid-input', 'anySigner');
  await refused(verify(signed, { anySigner: true, signedData: 'other' }), 'wrong-mode');
  await refused(verify(command('sign -k alice --detached'), { anySigner: true }), 'wrong-mode');
  await refused(decrypt(signed, { keys }), 'wrong-mode');
});

test('a wrong argument is refused, and no error repeats a secret', async () => {
  const [secret, recipients] = [/SALTPACK-SECRET\S+/.exec(alice.secretKey)[0], [bob.publicKey]];
  for (const [call, option] of [
    [() => encrypt('', {})],
    [() => encrypt('')],
    [() => encrypt('', secret)],
    [() => encrypt('', { recipients, [secret]: true })],
    [() => encrypt(5, { recipients })],
    [() => encrypt(new Uint16Array(1), { recipients })],
    [() => encrypt('', { recipients: [bob.publicKey, secret] }), 'recipients'],
    [() => encrypt('', { recipients: [bob.publicKey, undefined] }), 'recipients'],
    [() => encrypt('', { recipients: [bob.publicKey, ''] }), 'recipients'],
    [() => encrypt('', { recipients: `${bob.publicKey},${alice.publicKey}` }), 'recipients'],
    [() => encrypt('', { recipients, sender: secret.slice(0, -1) }), 'sender'],
    [() => encrypt('', { recipients, sender: '' }), 'sender'],
    [() => encrypt('', { recipients, armor: 'yes' }), 'armor'],
    [() => encrypt('', { recipients, passphrase: secret }), 'passphrase'],
    [() => encrypt('', { passphrase: '' }), 'passphrase'],
    [() => sign('', {}), 'signer'],
    [() => sign('', { signer: fromRepository('testing/fuzz/seeds/keys/age') }), 'signer'],
    [() => decrypt(toBob(''), { keys: [bob.secretKey], sender: alice.publicKey })],
    [() => decrypt(toBob(''), { keys: [bob.secretKey], senders: null }), 'senders'],
    [() => decrypt(toBob(''), { keys: [bob.publicKey] }), 'keys'],
  ]) {
    await refused(call(), 'invalid-input', option);
    await assert.rejects(call(), (error) => !error.stack.includes(secret.slice(25, 45)));
  }
});

test('bytes may be a view into a buffer, or from another realm', async () => {
  for (const data of [Buffer.from('..abc..').subarray(2, 5), runInNewContext('new Uint8Array([97, 98, 99])')]) {
    assert.equal(text(command('decrypt -k bob', await encrypt(data, { recipients: [bob.publicKey] }))), 'abc');
  }
});

test('arguments are read at the call, even before the module has loaded', () => {
  const program = `
    import { encrypt, encryptStream } from 'saltpack-wasm';
    for (const _ of ['loading', 'loaded']) {
      const [data, options] = [Buffer.from('hello'), { recipients: [Buffer.from('${bob.publicKey}')], armor: true }];
      const [message, stream] = [encrypt(data, options), encryptStream(options)];
      data.fill(0), options.recipients[0].write('${alice.publicKey}'), (options.armor = false);
      console.log(await message, await new Response(new Blob(['hello']).stream().pipeThrough(stream)).text());
    }`;
  save('messages', run('node', [save('changed.mjs', program)]));
  for (const number of [1, 2, 3, 4]) assert.equal(text(command(`decrypt -k bob --message ${number} messages`)), 'hello');
});

test('inspect agrees with the command', async () => {
  const camelCase = (name) => name.replace(/_(.)/g, (_, letter) => letter.toUpperCase());
  const messages = [toBob('hello', '--brand ACME --show-recipients'), toBob('hello').subarray(0, -1)];
  for (const message of [...messages, fixture('to-passphrase.txt'), fixture('detached.txt')]) {
    const fields = Object.entries(JSON.parse(text(command('inspect --json', message))));
    const shared = fields.filter(([name]) => !/^(authenticated|format_name|minor_version|packets)$/.test(name));
    assert.deepEqual(await inspect(message), Object.fromEntries(shared.map(([name, value]) => [camelCase(name), value])));
  }
  await refused(inspect('hello'), 'malformed');
});

test('a stream of strings may split a character anywhere', async () => {
  const chunks = ['a\ud83d', '', '\ude00b', Buffer.from('c'), '\ud83d', Buffer.from('d'), '\ud83d'];
  const { data } = await through(encryptStream({ recipients: [bob.publicKey], armor: true }), chunks);
  assert.equal(text(command('decrypt -k bob', data)), 'a😀bc\ufffdd\ufffd');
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

test('a key that cannot be used is left out of a list, with a warning', async (context) => {
  const warn = context.mock.method(console, 'warn', () => undefined);
  const rsa = 'ssh-rsa AAAAB3NzaC1yc2EAAAADAQABAAAAQQC7 carol';
  const message = await encrypt('hello', { recipients: `${rsa}\n${bob.publicKey}`, sender: alice.secretKey });
  assert.equal(text(command('decrypt -k bob', message)), 'hello');
  await decrypt(message, { keys: bob.secretKey, senders: `${alice.publicKey}\n${rsa}` });
  const warnings = warn.mock.calls.map((call) => call.arguments[0]).join('\n');
  assert.match(warnings, /^saltpack: recipients: line 1: this is an RSA key.*\nsaltpack: senders: line 2: .*left out$/);
  await refused(encrypt('hello', { recipients: rsa }), 'invalid-input', 'recipients');
});

test('a mistyped paper key and an expired recipient get a warning', async (context) => {
  const warn = context.mock.method(console, 'warn', () => {});
  const [slip, recipients] = [PAPER_KEY.replace('lobster', 'lobstre'), [bob.publicKey]];
  await sign('', { signer: PAPER_KEY });
  await sign('', { signer: slip });
  await encrypt('', { recipients, sender: slip });
  await signcrypt('', { recipients, sender: slip });
  const ssh = text(command('pubkey -k alice --as ssh'));
  const message = await encrypt('', { recipients: `expiry-time="20200101" ${ssh}${bob.publicKey}` });
  await refused(decrypt(message, { keys: alice.secretKey }), 'no-key', 'keys');
  await decrypt(await encrypt('', { recipients: `expiry-time="20990101" ${ssh}` }), { keys: alice.secretKey });
  const warnings = warn.mock.calls.map((call) => call.arguments[0]);
  assert.match(warnings.join('\n'), /^(.*may be mistyped.*word 5.*\n){3}.*has expired.*$/);
});

test('a line that is not in force is never trusted', async () => {
  const [ssh, signed] = [text(command('pubkey -k alice --as ssh')), command('sign -k alice', 'news')];
  for (const start of ['a valid-before="20200101"', 'a valid-after="20990101"', 'a namespaces="git"', 'cert-authority', '!a']) {
    await refused(verify(signed, { signers: `${start} ${ssh}` }), 'invalid-input', 'signers');
    await refused(decrypt(toBob(''), { keys: bob.secretKey, senders: `${start} ${ssh}` }), 'invalid-input', 'senders');
  }
  await verify(signed, { signers: `@a namespaces="salt*" ${ssh}` });
});
