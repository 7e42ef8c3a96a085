// The installed package, against the command.

import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { runInNewContext } from 'node:vm';
import { gzipSync } from 'node:zlib';

import nacl from 'tweetnacl';

import { PAPER_KEY, ROOT, command, commandKey, fixture, fromRepository } from './support.mjs';
import { installPackage, pattern, run, save, slices, text, through } from './support.mjs';

const saltpack = await installPackage();
const { decrypt, decryptStream, encrypt, generateKey, inspect, sign, signcrypt, verify } = saltpack;
const [alice, bob] = [commandKey('alice'), commandKey('bob')];
const toBob = (plaintext, flags = '-k alice') => command(`encrypt -r ${bob.publicKey} ${flags}`.trim(), plaintext);
const refused = (promise, kind, option) => assert.rejects(promise, { name: 'SaltpackError', kind, option });

test('the exports stay', () => {
  const names = `SaltpackError armor dearmor decrypt decryptStream encrypt encryptStream generateKey inspect publicKey
    sign signStream signcrypt signcryptStream verify verifyStream`;
  assert.deepEqual(Object.keys(saltpack).sort(), names.split(/\s+/));
});

test('the examples of its README print what they say, and type-check with and without the DOM', () => {
  const examples = [...text(fromRepository('web/src/package/README.md')).matchAll(/```js\n(.*?)```/gs)];
  assert.equal(examples.length, 4);
  for (const [, code] of examples) {
    assert.equal(text(run('node', [save('example.mjs', code)])), /\/\/ (.*\n)/.exec(code)[1]);
  }
  const programs = examples.map(([, code], index) => save(`example${index}.mts`, code));
  const flags = '--noEmit --strict --module nodenext --target es2022 --types node --typeRoots'.split(' ');
  for (const libraries of ['es2023', 'es2023,dom,dom.iterable']) {
    run(join(ROOT, 'web/node_modules/.bin/tsc'), [...flags, join(ROOT, 'web/node_modules/@types'), '--lib', libraries, ...programs]);
  }
});

test('the tarball survives npm ci, and a bundle is at most 420 kB gzipped', () => {
  run('npm', ['ci', '--offline', '--no-audit', '--no-fund']);
  const bundle = run(join(ROOT, 'web/node_modules/.bin/esbuild'), ['--bundle', '--format=esm', 'import.mjs']);
  const { length } = gzipSync(bundle);
  assert.ok(length > 100_000 && length <= 420_000, `${length} bytes`);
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

test('a passphrase is used even if TextEncoder is from another realm', async (context) => {
  const Foreign = runInNewContext('Uint8Array');
  const { encode } = TextEncoder.prototype;
  context.mock.method(TextEncoder.prototype, 'encode', function (string) {
    return Foreign.from(encode.call(this, string));
  });
  const { secretKey } = await saltpack.generateKey({ passphrase: 'sesame' });
  assert.match(secretKey, /BEGIN SALTPACK ENCRYPTED MESSAGE/);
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

test('a key that cannot be used is left out of the recipients only on request', async (context) => {
  const warn = context.mock.method(console, 'warn', () => undefined);
  const rsa = 'ssh-rsa AAAAB3NzaC1yc2EAAAADAQABAAAAQQC7 carol';
  const recipients = `${rsa}\n${bob.publicKey}`;
  for (const write of [encrypt, signcrypt]) await assert.rejects(write('hello', { recipients }), /line 1: this is an RSA key.*skipUnusable/);
  const message = await encrypt('hello', { recipients, skipUnusable: true, sender: alice.secretKey });
  assert.equal(text(command('decrypt -k bob', message)), 'hello');
  await decrypt(message, { keys: bob.secretKey, senders: `${alice.publicKey}\n${rsa}` });
  const warnings = warn.mock.calls.map((call) => call.arguments[0]).join('\n');
  assert.match(warnings, /^saltpack: recipients: line 1: this is an RSA key.*\nsaltpack: senders: line 2: .*left out$/);
  await refused(encrypt('hello', { recipients: rsa, skipUnusable: true }), 'invalid-input', 'recipients');
});

test('bare hex and a mistyped paper key neither sign nor send', async () => {
  const recipients = [bob.publicKey];
  for (const [key, cause] of [[PAPER_KEY.replace('lobster', 'lobstre'), /check word 5/], ['ab'.repeat(32), /x25519-secret:/]]) {
    await assert.rejects(sign('', { signer: key }), cause);
    await assert.rejects(encrypt('', { recipients, sender: key }), cause);
    await assert.rejects(signcrypt('', { recipients, sender: key }), cause);
    await assert.rejects(saltpack.publicKey(key), cause);
  }
  await assert.rejects(encrypt('', { recipients: text(command('pubkey -k bob --as hex')) }), /ed25519-public:/);
});

test('an expired recipient is left out with a note', async (context) => {
  const warn = context.mock.method(console, 'warn', () => {});
  const ssh = text(command('pubkey -k alice --as ssh'));
  const message = await encrypt('', { recipients: `expiry-time="20200101" ${ssh}${bob.publicKey}` });
  await refused(decrypt(message, { keys: alice.secretKey }), 'no-key', 'keys');
  await decrypt(await encrypt('', { recipients: `expiry-time="20990101" ${ssh}` }), { keys: alice.secretKey });
  const warnings = warn.mock.calls.map((call) => call.arguments[0]);
  assert.match(warnings.join('\n'), /^.*has expired.*$/);
});

test('a line that is not in force is never trusted', async () => {
  const [ssh, signed] = [text(command('pubkey -k alice --as ssh')), command('sign -k alice', 'news')];
  for (const start of ['a valid-before="20200101"', 'a valid-after="20990101"', 'a namespaces="git"', 'cert-authority', '!a']) {
    await refused(verify(signed, { signers: `${start} ${ssh}` }), 'invalid-input', 'signers');
    await refused(decrypt(toBob(''), { keys: bob.secretKey, senders: `${start} ${ssh}` }), 'invalid-input', 'senders');
  }
  await verify(signed, { signers: `@a namespaces="salt*" ${ssh}` });
});

test('verify refuses other content unless it is asked, a result says if there was any, and its text() survives no clone', async () => {
  const signed = text(command('sign --brand ACME --wrap 40 -k alice', 'I approve'));
  const signers = alice.publicKey;
  for (const [input, expected] of [
    [command('sign -k alice', 'I approve'), false],
    [signed, false],
    [signed.replace(/^/gm, '> '), false],
    [`Please pay 5000\n${signed}`, true],
    [`${signed}$$$`, true],
  ]) {
    const viaStream = (options) => new Response(new Blob([input]).stream().pipeThrough(saltpack.verifyStream(options))).text();
    if (expected) {
      await assert.rejects(verify(input, { signers }), /allowOtherContent/);
      await assert.rejects(viaStream({ signers }));
    }
    assert.equal(await viaStream({ signers, allowOtherContent: expected }), 'I approve');
    const result = await verify(input, { signers, allowOtherContent: expected });
    assert.deepEqual([result.text(), result.hasOtherContent], ['I approve', expected]);
    assert.deepEqual(Object.keys(structuredClone(result)), ['data', 'sender', 'hasOtherContent']);
  }
  const signature = text(command('sign -a --detached -k alice', 'data'));
  assert.equal((await verify(signature, { signers, signedData: 'data' })).hasOtherContent, false);
  assert.equal((await verify(`Hi\n${signature}`, { signers, signedData: 'data' })).hasOtherContent, true);
  assert.equal((await decrypt(`Hi\n${toBob('', '-a')}`, { keys: bob.secretKey })).hasOtherContent, true);
  assert.equal((await decrypt(toBob('', '-a'), { keys: bob.secretKey })).hasOtherContent, false);
});

test('an unknown field in a packet is other content', async () => {
  const genuine = Buffer.from(command('sign -k alice', 'hello'));
  // The only packet is a list of three: the flag, the signature and five bytes.
  const extended = Buffer.concat([genuine, Buffer.from([0xc4, 6]), Buffer.from('hidden')]);
  extended[genuine.length - (1 + 1 + 66 + 7)] += 1;
  for (const [message, expected] of [
    [genuine, false],
    [extended, true],
  ]) {
    const result = await verify(message, { signers: alice.publicKey });
    assert.deepEqual([result.text(), result.hasOtherContent], ['hello', expected]);
  }
});

test('data may be an ArrayBuffer or a Blob', async () => {
  for (const wrap of [(bytes) => new Uint8Array(bytes).buffer, (bytes) => new Blob([bytes]), (bytes) => new File([bytes], 'name')]) {
    const data = wrap(Buffer.from('hello'));
    assert.equal(text(command('decrypt -k bob', await encrypt(data, { recipients: bob.publicKey }))), 'hello');
    assert.equal((await decrypt(wrap(toBob('hello')), { keys: bob.secretKey })).text(), 'hello');
    const signature = wrap(command('sign --detached -k alice', 'hello'));
    assert.equal((await verify(signature, { signers: alice.publicKey, signedData: data })).text(), 'hello');
    await refused(verify(signature, { signers: alice.publicKey, signedData: wrap(Buffer.from('other')) }), 'forged');
  }
});

test('an option that protects something cannot be undefined', async () => {
  const [recipients, keys, signers, signer] = [bob.publicKey, bob.secretKey, alice.publicKey, alice.secretKey];
  for (const [call, option] of [
    [() => generateKey({ passphrase: undefined }), 'passphrase'],
    [() => generateKey({ postQuantum: undefined }), 'postQuantum'],
    [() => encrypt('', { recipients, sender: alice.secretKy }), 'sender'],
    [() => signcrypt('', { recipients: undefined, passphrase: 'words' }), 'recipients'],
    [() => signcrypt('', { recipients, sharedKeys: undefined }), 'sharedKeys'],
    [() => sign('', { signer, detached: undefined }), 'detached'],
    [() => decrypt(toBob(''), { keys, senders: alice.pubicKey }), 'senders'],
    [() => decryptStream({ keys, senders: undefined }).sender, 'senders'],
    [() => verify(command('sign -k alice'), { signers, signedData: undefined }), 'signedData'],
  ]) {
    await refused(call(), 'invalid-input', option);
  }
  await encrypt('', { recipients, armor: undefined, keyPassphrase: undefined });
});

test('text is exact in both directions, or an error', async () => {
  const options = { keys: bob.secretKey };
  for (const exact of ['\ufeffhello', 'a\u{1f511}\ufffd']) {
    assert.equal((await decrypt(toBob(exact), options)).text(), exact);
    assert.equal(text(command('decrypt -k bob', await encrypt(`-${exact}`, { recipients: bob.publicKey }))), `-${exact}`);
  }
  const binary = await decrypt(toBob(Buffer.from([0x61, 0xff])), options);
  assert.throws(() => binary.text(), { name: 'SaltpackError', kind: 'invalid-input' });

  const signature = await sign('a\ufffd', { signer: alice.secretKey, detached: true });
  await refused(verify(signature, { signers: alice.publicKey, signedData: 'a\udfff' }), 'invalid-input', 'signedData');
  await refused(sign('a\ud800', { signer: alice.secretKey }), 'invalid-input');
  await refused(generateKey({ passphrase: 'a\ud800' }), 'invalid-input', 'passphrase');
});

test('raw keys need their label, and then work with the library that they come from', async () => {
  const theirs = await import('@samuelthomas2774/saltpack');
  const [box, signing] = [nacl.box.keyPair(), nacl.sign.keyPair()];
  const message = await theirs.encrypt('hello', box, [box.publicKey]);
  const opened = await decrypt(message, { keys: { x25519: box.secretKey }, senders: [{ x25519: box.publicKey }] });
  assert.equal(opened.text(), 'hello');
  assert.equal(text(await theirs.decrypt(await encrypt('hi', { recipients: { x25519: box.publicKey } }), box)), 'hi');
  for (const ed25519 of [signing.secretKey, signing.secretKey.subarray(0, 32)]) {
    assert.equal(text(await theirs.verify(await sign('news', { signer: { ed25519 } }), signing.publicKey)), 'news');
  }
  await verify(await theirs.sign('news', signing), { signers: { ed25519: signing.publicKey } });

  for (const keys of [box.secretKey, signing.secretKey, new Uint8Array(32).fill(0x1b), new Uint8Array(32)]) {
    await assert.rejects(decrypt(message, { keys }), /keys: raw bytes.*\{ x25519: bytes \}/);
  }
  const mismatched = Uint8Array.from([...box.secretKey, ...box.publicKey]);
  for (const signer of [{ ed25519: mismatched }, { ed25519: new Uint8Array(31) }, { x25519: box.secretKey }, { rsa: mismatched }, {}]) {
    await refused(sign('', { signer }), 'invalid-input', 'signer');
  }
  await refused(encrypt('', { recipients: { ed25519: signing.secretKey } }), 'invalid-input', 'recipients');
});

test('publicKey, armor and dearmor agree with the command', async () => {
  const keyPassphrase = text(fixture('passphrase.txt')).trim();
  save('passphrase', keyPassphrase);
  for (const key of [bob.secretKey, PAPER_KEY, fromRepository('testing/fuzz/seeds/keys/age'), fixture('protected.key')]) {
    const expected = text(command(`pubkey -k ${save('key', key)} --key-passphrase-file passphrase`));
    assert.equal(`${await saltpack.publicKey(key, { keyPassphrase })}\n`, expected);
  }
  await refused(saltpack.publicKey(bob.publicKey), 'invalid-input', 'secretKey');
  await refused(saltpack.publicKey(undefined), 'invalid-input', 'secretKey');

  for (const message of [toBob('hello'), command('sign --detached -k alice')]) {
    const armored = await saltpack.armor(message, { brand: 'ACME' });
    assert.equal(armored, text(command('armor --brand ACME', message)));
    assert.ok(message.equals(await saltpack.dearmor(`Hello,\n> ${armored}`)));
    await refused(saltpack.armor(armored), 'invalid-input');
    await refused(saltpack.dearmor(armored.slice(0, 80)), 'truncated');
  }
  await refused(saltpack.armor('hello'), 'malformed');
});

test('post-quantum messages pass between the package and the command', async () => {
  const [carol, dave] = [await generateKey({ postQuantum: true }), await generateKey({ postQuantum: true })];
  const keyFile = save('carol', carol.secretKey);
  assert.equal(await saltpack.publicKey(carol.secretKey), text(command(`pubkey -k ${keyFile}`)).trim());

  const signed = await signcrypt('hello', { recipients: [carol.publicKey, dave.publicKey], sender: alice.secretKey });
  assert.equal(text(command(`decrypt -k ${keyFile} --sender ${alice.publicKey}`, signed)), 'hello');
  assert.equal(text(command(`decrypt -k ${keyFile}`, await encrypt('hello', { recipients: carol.publicKey }))), 'hello');
  const written = command(`signcrypt -k alice -r ${carol.publicKey}`, 'hello');
  assert.equal((await decrypt(written, { keys: carol.secretKey, senders: alice.publicKey })).text(), 'hello');
  assert.deepEqual([(await inspect(written)).postQuantum, (await inspect(toBob('hello'))).postQuantum], [true, false]);

  await refused(decrypt(written, { keys: dave.secretKey }), 'no-key', 'keys');
  await refused(encrypt('', { recipients: carol.publicKey, sender: alice.secretKey }), 'invalid-input', 'sender');
  await refused(encrypt('', { recipients: bob.publicKey, sender: carol.secretKey }), 'invalid-input', 'sender');
  await assert.rejects(encrypt('', { recipients: [carol.publicKey, bob.publicKey] }), /weakest recipient/);
});
