import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync, statSync, truncateSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { after, test } from 'node:test';

import { PAGE, assertAccessible, back, content, downloaded, drop, heading, launch, press, withPage } from './browser.mjs';
import { BUILD, PAPER_KEY, command, commandKey, fixture, fromRepository, pattern, save, text } from './support.mjs';

const browser = await launch();
after(() => browser.close());
const onPage = (name, work, options) => test(name, () => withPage(browser, work, options));

const [alice, bob] = [commandKey('alice'), commandKey('bob')];
const signed = (plaintext) => text(command('sign -a -k alice', plaintext));
const encrypted = (plaintext, to = bob) => text(command(`encrypt -a -k alice -r ${to.publicKey}`, plaintext));
const passphrase = text(fixture('passphrase.txt')).trim();
const labels = (page) => page.locator('.field > label:visible').evaluateAll((all) => all.map((label) => label.htmlFor));
const errorOf = (page, id) => page.locator(`#${id}-error:not(:empty)`).textContent();
const assertNoContent = async (page) => assert.equal(await page.locator('.output, .good, .caution').count(), 0);

test('the page is under 1.5 MB, and holds no folder of the machine that built it', () => {
  assert.ok(statSync(PAGE).size < 1_500_000);
  assert.doesNotMatch(fromRepository('web/generated/page/bindings_bg.wasm').toString('latin1'), /registry\/src/);
});

onPage('a valid signature looks trusted only if its key is the expected one', async (page) => {
  await assertAccessible(page);
  await page.fill('#message', signed('Release 1 is out.'));
  await heading(page, 'This claims to be a signed message');
  assert.deepEqual(await labels(page), ['message', 'expected']);
  await press(page, 'Verify');
  await heading(page, 'Verified, but signed by an unknown key');
  assert.deepEqual([await content(page), await page.locator('.good').count()], ['Release 1 is out.', 0]);
  await assertAccessible(page);

  await back(page);
  await page.fill('#expected', bob.publicKey);
  await assertNoContent(page);
  await press(page, 'Verify');
  await heading(page, 'not from the key that you expected');
  await assertNoContent(page);
  await assertAccessible(page);

  await page.fill('#expected', `${alice.publicKey} # Alice`);
  await press(page, 'Verify');
  assert.match(await page.locator('.good').textContent(), new RegExp(`“Alice”.*${alice.publicKey}`));
  await assertAccessible(page);
});

onPage('a signature that the Go library made verifies', async (page) => {
  await page.setInputFiles('#message-file', save('go', fromRepository('test-vectors/recorded/go-sign-v2-5000-bytes.bin')));
  await press(page, 'Verify');
  assert.deepEqual(await downloaded(page), { name: 'message.bin', bytes: pattern(5000) });
});

onPage('a saved mail that is dropped on its field opens with a mistyped paper key', async (page) => {
  const recipient = /^0121\w+/m.exec(text(command(`pubkey -k ${save('paper', PAPER_KEY)} --as keybase`)))[0];
  const armor = text(command(`signcrypt --brand KEYBASE -k alice -r ${recipient}`, 'Meet at nine.'));
  const body = Buffer.from(`<div>Hello,<br>${armor.replaceAll(' ', '&nbsp;')}</div>`).toString('base64');
  const head = 'From: alice@example.org\r\nMIME-Version: 1.0\r\nContent-Type: text/html\r\nContent-Transfer-Encoding: base64';
  await drop(page, '#message', `${head}\r\n\r\n${body.replace(/.{76}/g, '$&\r\n')}\r\n`);

  await page.fill('#keys', PAPER_KEY.replace('lobster', 'lobstre').replace(' violin', '\nviolin'));
  assert.match(await page.textContent('#claims'), /an encrypted message.*labelled KEYBASE/);
  assert.deepEqual(await labels(page), ['message', 'keys', 'expected']);
  await press(page, 'Decrypt');
  assert.equal(await content(page), 'Meet at nine.');
  assert.match(await page.textContent('#open-result'), /^Decrypted, but signed by an unknown key.*correct word 5/);
  assert.match(await page.textContent('.caution'), /To reply.*starts with 0121.*Keybase signing key.*0120.*not for a reply/);
});

onPage('a message to a passphrase asks for only that', async (page) => {
  await page.fill('#message', text(fixture('to-passphrase.txt')));
  await page.fill('#passphrase', 'wrong');
  assert.deepEqual(await labels(page), ['message', 'passphrase', 'expected']);
  await page.press('#passphrase', 'Enter');
  assert.equal(await errorOf(page, 'passphrase'), 'The passphrase is wrong.');
  await assertAccessible(page);
  await page.fill('#passphrase', passphrase);
  await page.press('#passphrase', 'Enter');
  await heading(page, 'From an anonymous sender');
  assert.equal(await content(page), 'This opens in every release.\n');
});

onPage('a wrong key is named, and a protected one is asked for its passphrase', async (page) => {
  await page.setInputFiles('#message-file', save('old', fixture('encrypted.bin')));
  await page.fill('#keys', bob.secretKey);
  await press(page, 'Decrypt');
  assert.match(await errorOf(page, 'keys'), new RegExp(`^No key fits.*${bob.publicKey}`));
  await assertNoContent(page);

  await page.setInputFiles('#keys-file', save('protected', fixture('protected.key')));
  await page.fill('#expected', /kex1\w+/.exec(fixture('plain.key'))[0]);
  await press(page, 'Decrypt');
  await errorOf(page, 'open-key-passphrase');
  await page.keyboard.type(`${passphrase}\n`);
  assert.match(await page.locator('.good').textContent(), /^Decrypted, and from the key that you expected.*deniable/s);
});

onPage('a message that is damaged in its last packet gives nothing', async (page) => {
  const message = command(`encrypt -r ${bob.publicKey}`, pattern(3 << 20));
  message[message.length - 9] ^= 1;
  await page.setInputFiles('#message-file', save('damaged', message));
  await page.fill('#keys', bob.secretKey);
  await press(page, 'Decrypt');
  await heading(page, 'The message was damaged or changed');
  assert.match(await page.innerText('#open-result .bad'), /another copy\.\s+Details$/);
  assert.match(await page.textContent('#open-result details'), /Packet 2/);
  await assertNoContent(page);
});

onPage('what cannot be opened is explained at once', async (page) => {
  for (const [input, cause] of [
    [encrypted('cut').slice(0, -60), /damaged.*footer/],
    ['-----BEGIN PGP MESSAGE-----', /open it with gpg/],
    ['<html><div>Nothing.</div></html>', /no saltpack message here/],
    [bob.secretKey, /a secret key, not a message/],
  ]) {
    await page.fill('#message', input);
    assert.match(await page.textContent('#claims .bad'), cause);
    assert.deepEqual([await labels(page), await page.isVisible('#open-form .primary')], [['message'], false]);
  }
});

onPage('among several messages, the key or the user chooses', async (page) => {
  await page.fill('#message', [encrypted('For Alice', alice), encrypted('For Bob'), signed('For all')].join('\nA reply:\n'));
  await page.fill('#keys', bob.secretKey);
  await press(page, 'Decrypt');
  assert.equal(await content(page), 'For Bob');
  assert.match(await page.textContent('#open-result'), /message 2 of 3/);
  await assertAccessible(page);

  await back(page);
  await page.fill('#keys', alice.secretKey + bob.secretKey);
  await press(page, 'Decrypt');
  await heading(page, '2 messages could be for you');
  assert.equal(await page.locator('#open-result .bad').count(), 0);
  await page.getByRole('button', { name: 'Message 1, at' }).click();
  assert.equal(await content(page), 'For Alice');
  await back(page);
  await page.getByLabel('3. A signed message').check();
  await press(page, 'Verify');
  await press(page, 'Show only the signed text');
  assert.equal(await content(page), 'For all');

  await back(page);
  await page.fill('#message', signed('One') + signed('Two'));
  await page.getByLabel('2. A signed message').waitFor();
  assert.equal(await page.isVisible('#open-form .primary'), false);
});

onPage('a file is checked against its signature, and each mistake in that is named', async (page) => {
  await page.setInputFiles('#message-file', save('data', 'the data'));
  await press(page, 'It has a separate signature');
  await assertAccessible(page);
  const signature = save('data.sig', command('sign --detached -k alice', 'the data'));
  const verify = async (data, proof, signer = alice) => {
    await page.setInputFiles('#signed-data-file', data);
    await page.setInputFiles('#signature-file', proof);
    await page.fill('#expected-signer', signer.publicKey);
    await press(page, 'Verify');
  };
  const data = save('data', 'the data');
  await verify(save('other', 'other data'), signature);
  await heading(page, 'The signature does not match this file');
  await verify(data, signature, bob);
  await heading(page, 'not by the key that you expected');
  await verify(data, save('message', signed('the data')));
  await heading(page, 'not a signature of a separate file');
  await verify(data, save('cut.sig', readFileSync(signature).subarray(0, -9)));
  await heading(page, 'The signature cannot be read');
  await verify(signature, data);
  assert.match(await errorOf(page, 'signature'), /swap the two/);
  await verify(data, save('lost.sig', '404 not found'));
  assert.match(await errorOf(page, 'signature'), /no saltpack message/);
  await assertNoContent(page);
  await verify(data, save('both.sig', Buffer.concat([command('sign --detached -k bob', 'the data'), readFileSync(signature)])));
  assert.match(await page.textContent('.good'), /^Verified, and signed by the key that you expected.*“data”, of 8 bytes/);
  await assertAccessible(page);
});

onPage('a download is named as its user would expect', async (page) => {
  const toBob = (plaintext) => command(`encrypt -r ${bob.publicKey}`, plaintext);
  for (const [name, plaintext, expected] of [
    ['photo.jpg (1).saltpack', pattern(5), 'photo.jpg'],
    ['photo.jpg(2).saltpack', pattern(5), 'photo.jpg'],
    ['long', 'é'.repeat(1 << 20), 'message.txt'],
    ['cut', Buffer.from(`a${'é'.repeat(1 << 20)}`).subarray(0, -1), 'message.bin'],
  ]) {
    await page.setInputFiles('#message-file', save(name, toBob(plaintext)));
    await page.fill('#keys', bob.secretKey);
    await press(page, 'Decrypt');
    assert.equal((await downloaded(page)).name, expected);
    await back(page);
  }
  await page.click('#write-tab');
  await page.getByLabel('Sign', { exact: true }).check();
  await page.setInputFiles('#plaintext-file', save("Q&A, Bob's notes.txt", 'notes'));
  await page.fill('#signer', alice.secretKey);
  await press(page, 'Sign');
  assert.equal((await downloaded(page)).name, "Q&A, Bob's notes.txt.sig");
});

onPage('a real double click on Encrypt shows the result', async (page) => {
  await page.click('#write-tab');
  await page.fill('#plaintext', 'hello');
  await page.fill('#recipients', bob.publicKey);
  await page.locator('#write-form .primary').scrollIntoViewIfNeeded();
  const { x, y } = await page.locator('#write-form .primary').boundingBox();
  await page.mouse.click(x + 20, y + 20);
  await page.waitForTimeout(200);
  await page.mouse.click(x + 20, y + 20);
  assert.equal(text(command('decrypt -k bob', await content(page))), 'hello');
});

onPage('a file of 100 MiB shows progress, can be cancelled, and opens', async (page) => {
  const data = pattern(100 << 20);
  await page.setInputFiles('#message-file', save('backup.tar.saltpack', command(`encrypt -r ${bob.publicKey}`, data)));
  await page.fill('#keys', bob.secretKey);
  // The page itself cancels, since the job could end before a click from here arrives.
  await page.evaluate(() => {
    const progress = document.querySelector('#open-form progress');
    const observer = new MutationObserver(() => {
      if (!(progress.value > 0)) return;
      observer.disconnect();
      progress.nextElementSibling.click();
      document.title = 'cancelled';
    });
    observer.observe(progress, { attributes: true });
  });
  const stopped = page.waitForEvent('worker').then((worker) => worker.waitForEvent('close'));
  await press(page, 'Decrypt');
  await stopped;
  assert.equal(await page.title(), 'cancelled');
  await assertNoContent(page);

  await press(page, 'Decrypt');
  const { name, bytes } = await downloaded(page);
  assert.ok(name === 'backup.tar' && bytes.equals(data));
});

onPage('a file past the limit is refused, with the command to use', async (page) => {
  const file = save('huge', '');
  truncateSync(file, (256 << 20) + 1);
  await page.fill('#message', signed('An earlier message'));
  await press(page, 'Verify');
  await content(page);
  await page.setInputFiles('#message-file', file);
  await assertNoContent(page);
  assert.equal(await page.isVisible('#open-form .primary'), false);
  assert.match(await errorOf(page, 'message'), /limit of 256 MiB.*saltpack decrypt -k/);
});

onPage('text from a message stays text, and a file name is made harmless', async (page) => {
  const markup = '<script>console.log("ran")</script><img src="x" onerror="console.log(1)">';
  const buffer = Buffer.from(signed(`${markup}\u202e\x1b`));
  await page.setInputFiles('#message-file', { name: '../<b>\u202efdp.exe.saltpack', mimeType: 'text/html', buffer });
  await press(page, 'Verify');
  assert.equal(await content(page), `${markup}<U+202E><U+001B>`);
  assert.equal(await page.locator('main :is(script, img, b)').count(), 0);
  assert.deepEqual(await downloaded(page), { name: '__b__fdp.exe', bytes: Buffer.from(`${markup}\u202e\x1b`) });
});

onPage('only the start of a long text is laid out', async (page) => {
  const long = `a${'\u0301'.repeat(100_000)}`;
  await page.fill('#message', signed(long));
  await press(page, 'Verify');
  assert.equal(await content(page), long.slice(0, 20_000));
  assert.match(await page.textContent('.output'), /Only the start is shown/);
  assert.equal(text((await downloaded(page)).bytes), long);
});

onPage('slips in writing cost no secret', async (page) => {
  await page.click('#write-tab');
  await page.getByLabel('Sign', { exact: true }).check();
  await page.fill('#plaintext', 'news');
  await drop(page, '#write-form .actions', bob.secretKey);
  await page.fill('#signer', PAPER_KEY.replace('lobster', 'lobstre'));
  await press(page, 'Sign');
  await page.getByText('check word 5').waitFor();
  await page.fill('#signer', PAPER_KEY);
  await press(page, 'Sign');
  assert.equal(text(command('verify --any-signer', await content(page))), 'news');

  await back(page);
  await page.getByLabel('Encrypt with a passphrase').check();
  await page.fill('#new-passphrase', 'shared with the reader');
  await page.click('#keys-tab');
  await press(page, 'Make a key');
  await heading(page, 'Your new key, with no passphrase');
});

onPage('the command opens what the page writes', async (page) => {
  await page.focus('#open-tab');
  await page.keyboard.press('ArrowLeft');
  await press(page, 'Make a key');
  const publicKey = await page.textContent('#new-keys code');
  await assertAccessible(page);
  const secretKey = save('made', (await downloaded(page)).bytes);

  await page.click('#write-tab');
  await page.fill('#plaintext', 'Grüße');
  await page.fill('#recipients', `${bob.publicKey}\n${publicKey.slice(0, -1)}`);
  await press(page, 'Encrypt');
  assert.match(await errorOf(page, 'recipients'), /^Line 2/);
  await page.fill('#recipients', `${bob.publicKey}\n${publicKey}`);
  await press(page, 'Encrypt');
  for (const key of ['bob', 'made']) assert.equal(text(command(`decrypt -k ${key}`, await content(page))), 'Grüße');
  await heading(page, 'Encrypted to 2 keys, anonymously');
  assert.deepEqual(await page.locator('#write-result dd').allTextContents(), [bob.publicKey, publicKey]);
  await assertAccessible(page);

  await back(page);
  await page.setInputFiles('#signer-file', secretKey);
  await press(page, 'Encrypt');
  assert.equal(text(command(`decrypt -k bob --sender ${publicKey}`, await content(page))), 'Grüße');
  await back(page);
  await page.getByLabel('Sign', { exact: true }).check();
  await press(page, 'Sign');
  assert.equal(text(command(`verify --signer ${publicKey}`, await content(page))), 'Grüße');

  await back(page);
  await page.setInputFiles('#plaintext-file', save('photo.jpg', pattern(5000)));
  await press(page, 'Sign');
  command(`verify --signer ${publicKey} --signature ${save('signature', await content(page))} photo.jpg`);
});

onPage('a file is encrypted to a passphrase that was typed twice', async (page) => {
  await page.click('#write-tab');
  await page.getByLabel('Encrypt with a passphrase').check();
  await page.setInputFiles('#plaintext-file', save('photo.jpg', pattern(5000)));
  await page.fill('#new-passphrase', passphrase);
  await press(page, 'Encrypt');
  assert.equal(await errorOf(page, 'repeated-passphrase'), 'The two passphrases differ.');
  await page.fill('#repeated-passphrase', passphrase);
  await press(page, 'Encrypt');
  const { name, bytes } = await downloaded(page);
  assert.equal(name, 'photo.jpg.saltpack');
  assert.ok(pattern(5000).equals(command(`decrypt --passphrase-file ${save('passphrase', passphrase)}`, bytes)));
});

onPage(
  'nothing is wider than a small phone',
  async (page) => {
    await page.fill('#message', signed('x'.repeat(500)));
    await press(page, 'Verify');
    await content(page);
    const { y } = await page.locator('.output pre').boundingBox();
    assert.ok(y > 0 && y < 500, 'the content is on the screen');
    for (const tab of ['#open-tab', '#check-tab', '#write-tab', '#keys-tab']) {
      await page.click(tab);
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 320);
    }
  },
  { viewport: { width: 320, height: 640 } },
);

test('the policy stops a request from the page, and the package runs in a browser', async (context) => {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push(request.url);
    const isScript = request.url === '/index.js';
    response.setHeader('Content-Type', isScript ? 'text/javascript' : 'text/html');
    response.end(isScript ? readFileSync(join(BUILD, 'web/package/index.js')) : '');
  });
  context.after(() => server.close());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${server.address().port}/`;

  await withPage(browser, async (page, faults) => {
    await assert.rejects(page.evaluate((url) => fetch(url, { mode: 'no-cors' }), url));
    await assert.rejects(page.evaluate((src) => Object.assign(new Image(), { src }).decode(), url));
    await assert.rejects(page.evaluate(() => (document.body.innerHTML = '<b>')), /TrustedHTML/);
    assert.deepEqual(requests, []);
    assert.match(faults.splice(0).join(), /Content Security Policy/);
  });

  const page = await browser.newPage();
  await page.goto(url);
  const inBrowser = async ({ message, keys }) => {
    const { decryptStream } = await import('/index.js');
    const [whole, cancelled, aborted] = [decryptStream({ keys }), decryptStream({ keys }), decryptStream({ keys })];
    await Promise.all([cancelled.readable.cancel('cancelled'), aborted.writable.abort('aborted')]);
    const text = new Response(new Blob([message]).stream().pipeThrough(whole)).text();
    return Promise.all([text, cancelled.sender.catch(String), aborted.sender.catch(String)]);
  };
  const outcomes = await page.evaluate(inBrowser, { message: encrypted('hello'), keys: bob.secretKey });
  assert.deepEqual(outcomes, ['hello', 'cancelled', 'aborted']);

  const inWorker = async ({ message, keys }) => {
    const { decryptStream } = await import('/index.js');
    const script = 'onmessage = async ({ data }) => postMessage(await new Response(new Blob([data.message]).stream().pipeThrough(data.stream)).text())';
    const [worker, stream] = [new Worker(URL.createObjectURL(new Blob([script]))), decryptStream({ keys })];
    worker.postMessage({ message, stream }, [stream]);
    return [await new Promise((resolve) => (worker.onmessage = ({ data }) => resolve(data))), (await stream.sender).kind];
  };
  assert.deepEqual(await page.evaluate(inWorker, { message: encrypted('hello'), keys: bob.secretKey }), ['hello', 'deniable']);
  await page.close();
});

const RSA = 'ssh-rsa AAAAB3NzaC1yc2EAAAADAQABAAAAQQC7 carol';

onPage('a key that is left out of a list is named', async (page) => {
  await page.fill('#message', signed('News'));
  for (const [key, verdict] of [
    [bob.publicKey, 'not from the key that you expected'],
    [alice.publicKey, 'Signed by the key that you expected'],
  ]) {
    await page.fill('#expected', `${key}\n${RSA}`);
    await press(page, 'Verify');
    await heading(page, verdict);
    assert.match(await page.textContent('#open-result .caution'), /Line 2: this is an RSA key.*left out/);
  }

  await page.click('#write-tab');
  await page.fill('#plaintext', 'hello');
  await page.fill('#recipients', `${RSA}\n${bob.publicKey}`);
  await press(page, 'Encrypt');
  await page.getByText(/Line 1: this is an RSA key.*remove it/).waitFor();
  assert.equal(await page.textContent('#write-result'), '');
});

onPage('a message among other content is not signed, and its own text can be shown', async (page) => {
  await page.fill('#message', `Please pay 5000.\n${signed('I approve')}`);
  await page.fill('#expected', alice.publicKey);
  await press(page, 'Verify');
  assert.match(await page.textContent('#open-result .bad'), /is not signed/);
  await assertNoContent(page);
  await assertAccessible(page);
  await press(page, 'Show only the signed text');
  assert.equal(await page.textContent('.caution pre'), 'I approve');
  assert.match(await page.textContent('.caution'), /^Only this text is signed.*other text besides the message/);
  await back(page);
  await page.setInputFiles('#message-file', save('program', `\x7fELF\0\0\0\0${signed('I approve')}`));
  await press(page, 'Verify');
  assert.match(await page.textContent('#open-result .bad'), /is not signed/);
  await assertNoContent(page);
});

onPage('a protected key file is not opened as a message', async (page) => {
  const keyFile = text(fixture('protected.key'));
  await page.fill('#message', keyFile);
  await page.locator('#claims .bad', { hasText: 'is a key file' }).waitFor();
  assert.deepEqual(await labels(page), ['message']);

  await page.fill('#message', keyFile.slice(keyFile.indexOf('BEGIN')));
  await page.fill('#passphrase', passphrase);
  await press(page, 'Decrypt');
  await page.locator('#open-result .bad', { hasText: 'is a key file' }).waitFor();
  await assertNoContent(page);
});

onPage('a secret is masked, and can be shown and cleared', async (page) => {
  await page.fill('#message', text(command(`encrypt -a -r ${bob.publicKey} --passphrase --passphrase-file ${save('words', 'words')}`)));
  const isMasked = (id) => page.$eval(id, (field) => field.type === 'password' || getComputedStyle(field).webkitTextSecurity === 'disc');
  for (const id of ['#keys', '#passphrase']) {
    await page.fill(id, PAPER_KEY);
    assert.equal(await isMasked(id), true);
    await press(page, 'Show');
    assert.equal(await isMasked(id), false);
    await assertAccessible(page);
    await press(page, 'Clear');
    assert.deepEqual([await page.inputValue(id), await isMasked(id)], ['', true]);
  }
  await page.fill('#keys', PAPER_KEY);
  await press(page, 'Decrypt');
  assert.match(await errorOf(page, 'keys'), /check each word.*older than the message/);
});

onPage('the keys tab generates a passphrase, and shows which key is for what', async (page) => {
  await page.click('#keys-tab');
  await press(page, 'Generate a passphrase');
  await page.locator('#make-passphrase[type=text]').waitFor();
  const generated = await page.inputValue('#make-passphrase');
  assert.match(generated, /^[a-z]+( [a-z]+){6}$/);
  await press(page, 'Make a key');
  const made = save('generated', (await downloaded(page)).bytes);
  const publicKey = text(command(`pubkey -k ${made} --passphrase-file ${save('words', generated)}`)).trim();

  const shown = () => page.locator('#show-result dd').first().waitFor().then(() => page.locator('#show-result dd').allTextContents());
  await page.fill('#own-key', PAPER_KEY);
  await press(page, 'Show the public key');
  const [signing, encryption] = text(command(`pubkey -k ${save('paper', PAPER_KEY)} --as keybase`)).split('\n');
  assert.deepEqual((await shown()).slice(0, 2), [encryption, signing]);
  await assertAccessible(page);
  await page.setInputFiles('#own-key-file', made);
  await press(page, 'Show the public key');
  await page.fill('#own-key-passphrase', generated);
  await press(page, 'Show the public key');
  assert.deepEqual(await shown(), [publicKey]);
});

onPage('a generated passphrase stays in sight after the form has folded', async (page) => {
  await page.click('#write-tab');
  await page.getByLabel('Encrypt with a passphrase').check();
  await page.fill('#plaintext', 'hello');
  await press(page, 'Generate a passphrase');
  await page.locator('#new-passphrase[type=text]').waitFor();
  await press(page, 'Encrypt');
  const words = save('words', await page.textContent('#write-result .caution code'));
  assert.equal(text(command(`decrypt --passphrase-file ${words}`, await content(page))), 'hello');
});

onPage('it makes a post-quantum key, and writes and opens messages to it', async (page) => {
  await page.click('#keys-tab');
  await page.check('#make-post-quantum');
  await press(page, 'Make a key');
  const publicKey = await page.textContent('#new-keys code');
  await assertAccessible(page);
  const secretKey = save('post-quantum', (await downloaded(page, /^Download the secret/)).bytes);
  assert.equal(text((await downloaded(page, /^Download the public/)).bytes), `${publicKey}\n`);
  command('keygen --post-quantum -o other-post-quantum');

  await page.click('#write-tab');
  await page.fill('#plaintext', 'hello');
  await page.fill('#recipients', `${publicKey}\n${text(command('pubkey -k other-post-quantum'))}`);
  await press(page, 'Encrypt');
  assert.equal(text(command('decrypt -k other-post-quantum', await content(page))), 'hello');

  await page.click('#open-tab');
  await page.fill('#message', text(command(`signcrypt -a -k alice -r ${publicKey}`, 'for the page')));
  await page.setInputFiles('#keys-file', secretKey);
  await press(page, 'Decrypt');
  assert.equal(await content(page), 'for the page');
});
