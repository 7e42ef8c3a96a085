// The slips of a hurried user, for every engine. Each takes a `User`, who acts through events in the page.

import assert from 'node:assert/strict';

import { command, commandKey, save, text } from './support.mjs';
import { eventually } from './webdriver.mjs';

/** Runs in the page. A file is `[name, base64]`. */
function act(action, target, value) {
  const all = (selector) => [...document.querySelectorAll(selector)].filter((found) => found.checkVisibility());
  const buttonCalled = (name) => all('button, .options label').find((found) => found.textContent.trim().startsWith(name));
  const clickAt = ({ x, y }) => {
    const init = { bubbles: true, cancelable: true, detail: 1, clientX: x, clientY: y };
    document.elementFromPoint(x, y).dispatchEvent(new MouseEvent('click', init));
  };
  const [found] = action === 'press' ? [buttonCalled(target)] : all(target);
  if (action === 'read') return all(target).map((one) => one.value || one.innerText);
  if (!found) throw new Error(`there is no ${target}`);
  if (action === 'press' || action === 'click') found.click();
  if (action === 'fill') {
    found.value = value;
    found.dispatchEvent(new Event('input', { bubbles: true }));
  }
  if (action === 'drop') {
    const dataTransfer = new DataTransfer();
    for (const [name, base64] of value) dataTransfer.items.add(new File([Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0))], name));
    return [found.dispatchEvent(new DragEvent('drop', { bubbles: true, cancelable: true, dataTransfer }))];
  }
  if (action === 'overflows') return [found.scrollWidth > found.clientWidth || found.scrollHeight > found.clientHeight];
  // The second click comes after `value` ms, and hits the button that would undo the first.
  if (action === 'click twice') {
    found.scrollIntoView({ block: 'center' });
    const { left, top } = found.getBoundingClientRect();
    const point = { x: left + 9, y: top + 9 };
    clickAt(point);
    setTimeout(() => {
      const under = buttonCalled('Back to the form') ?? buttonCalled('Cancel');
      under.dispatchEvent(new MouseEvent('click', { bubbles: true, cancelable: true, detail: 1, clientX: point.x, clientY: point.y }));
      document.title = 'clicked twice';
    }, value);
  }
  return [true];
}

export class User {
  constructor(page) {
    this.page = page;
  }

  once(...args) {
    return this.page.evaluate(`return (${act}).apply(null, arguments)`, ...args);
  }

  /** Waits until the target is there. */
  act(...args) {
    return eventually(() => this.once(...args));
  }

  press = (name) => this.act('press', name);
  fill = (selector, value) => this.act('fill', selector, value);
  submit = () => this.act('click', 'button[type=submit]');
  read = (selector) => this.once('read', selector);

  /** `files` maps names to content. The page must keep the browser from opening them. */
  async drop(selector, files) {
    const encoded = Object.entries(files).map(([name, content]) => [name, Buffer.from(content).toString('base64')]);
    assert.deepEqual(await this.act('drop', selector, encoded), [false]);
  }

  /** Waits for a visible element whose text matches, and gives that text. */
  async sees(selector, pattern = /./) {
    const attempt = async () => {
      const texts = await this.read(selector);
      return texts.find((one) => pattern.test(one)) ?? Promise.reject(new Error(`${selector} is ${JSON.stringify(texts)}, not ${pattern}`));
    };
    return eventually(attempt);
  }

  async seesNoGreen() {
    assert.deepEqual(await this.read('.good'), []);
  }
}

const [alice, bob, carol] = ['alice', 'bob', 'carol'].map(commandKey);
const signed = (plaintext, who = 'alice') => text(command(`sign -a -k ${who}`, plaintext));
const signature = (data, who = 'alice') => command(`sign -a --detached -k ${who}`, data);
const encrypted = (plaintext, flags = `-r ${bob.publicKey}`) => text(command(`encrypt -a ${flags}`, plaintext));
command('keygen --post-quantum -o quantum');
const quantum = text(command('pubkey -k quantum')).trim();
const [DATA, SIGNATURE] = ['label[for=signed-data]', 'label[for=signature]'];

async function startWriting(user, plaintext = 'hello') {
  await user.press('Write a message');
  await user.fill('#plaintext', plaintext);
}

export const SLIPS = {
  async 'a signature leads to its own task, and a note in the changed file is not verified in its place'(user) {
    await user.drop('#message', { 'install.sh.sig': signature('echo fine\n') });
    await user.press('Check a file with it');
    await user.drop(DATA, { 'install.sh': `echo evil\n${signed('I approve')}` });
    await user.fill('#expected-signer', alice.publicKey);
    await user.press('Verify');
    await user.sees('#check-result .bad', /^The signature does not match this file/);
    await user.seesNoGreen();
    await user.drop(DATA, { 'install.sh': 'echo fine\n' });
    await user.press('Verify');
    await user.sees('#check-result .good', /^Verified.*“install.sh”, of 10 bytes, is unchanged/s);
  },

  async 'a file that was decrypted earlier is not taken for the signed one'(user) {
    await user.drop('#message', { 'a.saltpack': encrypted('earlier') });
    await user.fill('#keys', bob.secretKey);
    await user.press('Decrypt');
    await user.press('Back to the form');
    await user.drop('label[for=message]', { 'app.tar.gz.sig': signature('the app') });
    await user.press('Check a file with it');
    await user.press('Verify');
    await user.sees('#signed-data-error', /Give the file that was signed/);
    await user.drop(DATA, { 'app.tar.gz': 'the app' });
    await user.press('Verify');
    await user.sees('#check-result .caution', /^Verified, but signed by an unknown key/);
  },

  async 'an archive with two signed messages is not signed, whichever is picked'(user) {
    await user.drop('#message', { 'both.tar': `one\0\0\0\0${signed('One')}\0\0\0\0two\0\0\0\0${signed('Two')}\0\0\0\0` });
    await user.press('2. A signed message');
    await user.fill('#expected', alice.publicKey);
    await user.press('Verify');
    await user.sees('#open-result .bad', /^This file is not signed/);
    await user.press('Show only the signed text');
    await user.sees('#open-result .caution', /^Only this text is signed, by the key that you expected/);
    assert.deepEqual(await user.read('.output pre'), ['Two']);
    await user.seesNoGreen();
  },

  async 'a file that holds another signature is checked against its own, in either order'(user) {
    const file = `Bob says:\n${text(signature('other data', 'bob'))}`;
    await user.press('Check a file');
    await user.fill('#expected-signer', alice.publicKey);
    const steps = [
      [DATA, { notes: file }],
      [SIGNATURE, { 'notes.sig': signature(file) }],
    ];
    for (const order of [steps, steps.toReversed()]) {
      for (const [field, files] of order) await user.drop(field, files);
      await user.press('Verify');
      await user.sees('#check-result .good', /“notes”/);
      await user.press('Back to the form');
      await user.press('Remove');
      await user.press('Remove');
    }
  },

  async 'a drop beside the fields changes nothing'(user) {
    const message = encrypted('hello');
    await user.fill('#message', message);
    await user.sees('#claims', /an encrypted message/);
    for (const place of ['#open-form .actions', '#open-panel', 'h1']) await user.drop(place, { 'bob.key': bob.secretKey });
    assert.deepEqual([await user.read('#message'), await user.read('.file')], [[message], []]);
  },

  async 'a generated passphrase stays whole on the card of its key'(user) {
    await user.press('Keys');
    await user.press('Generate a passphrase');
    const words = await user.sees('#make-passphrase', /^[a-z]+( [a-z]+){6}$/);
    await user.press('Make a key');
    await user.sees('#new-keys .caution', /^Save the passphrase now.*Copy the passphrase/s);
    await user.press('Generate a passphrase');
    await user.sees('#make-passphrase', new RegExp(`^(?!${words})`));
    assert.deepEqual([await user.read('.passphrase dd'), await user.act('overflows', '.passphrase dd')], [[words], [false]]);
  },

  async 'a post-quantum key beside an ordinary one is refused at the field'(user) {
    await startWriting(user);
    await user.sees('#recipients-hint', /a post-quantum one if theirs are/);
    await user.fill('#recipients', `${quantum}\n${bob.publicKey}`);
    await user.submit();
    await user.sees('#recipients-error', /cannot be mixed/);
    await user.fill('#recipients', bob.publicKey);
    await user.drop('#recipients', { 'theirs.pub': quantum });
    await user.submit();
    await user.sees('#recipients-error', /cannot be mixed/);
    assert.deepEqual(await user.read('.output'), []);
  },

  async 'pasted keys and files of keys are all recipients, each once'(user) {
    await startWriting(user);
    await user.fill('#recipients', alice.publicKey);
    await user.drop('#recipients', { 'bob.pub': bob.publicKey });
    await user.drop('#recipients', { 'wrong.pub': carol.publicKey.slice(1) });
    await user.submit();
    await user.sees('#recipients-error', /^In “wrong.pub”: /);
    await user.act('click', '[aria-label="Remove wrong.pub"]');
    await user.drop('#recipients', { 'carol.pub': carol.publicKey, 'alice.pub': command('pubkey -k alice --as kbx') });
    await user.submit();
    await user.sees('#write-result h2', /^Encrypted to 3 keys/);
    const message = await user.sees('.output pre');
    for (const key of ['alice', 'bob', 'carol']) assert.equal(text(command(`decrypt -k ${key}`, message)), 'hello');
  },

  async 'a signature is named after its file'(user) {
    await startWriting(user);
    await user.press('Sign');
    await user.fill('#signer', alice.secretKey);
    for (const name of ["Q&A, Bob's notes.txt", '.env']) {
      await user.drop('label[for=plaintext]', { [name]: 'data' });
      await user.submit();
      assert.equal(await user.sees('.output button'), `Download ${name}.sig`);
      command(`verify --signer ${alice.publicKey} --signature ${save('made.sig', await user.sees('.output pre'))}`, 'data');
      await user.press('Back to the form');
    }
  },

  async 'a second click on Encrypt leaves the result'(user) {
    await startWriting(user);
    await user.fill('#recipients', bob.publicKey);
    await user.act('click twice', '#write-form .primary', 200);
    await eventually(() => user.page.evaluate("return document.title === 'clicked twice'"));
    assert.equal(text(command('decrypt -k bob', await user.sees('.output pre'))), 'hello');
  },

  async 'a post-quantum key shows that it goes on, and can be downloaded'(user) {
    await user.press('Keys');
    await user.press('Post-quantum');
    await user.press('Make a key');
    await user.sees('#new-keys dd.hint', /goes on: it has 1,959 characters/);
    await user.sees('#new-keys button', /^Download the public key$/);
  },

  async 'a thread says which message takes a passphrase, and which is damaged'(user) {
    const toPassphrase = encrypted('words', `--passphrase-file ${save('words', 'words')}`);
    await user.fill('#message', [encrypted('for Bob'), toPassphrase, encrypted('x'.repeat(500)).slice(0, -200)].join('\nA reply:\n'));
    await user.fill('#keys', alice.secretKey);
    await user.press('Decrypt');
    await user.sees('#keys-error', /message 2 takes a passphrase.*message 3 is damaged/);
    await user.press('2. A message with a passphrase');
    await user.fill('#passphrase', 'words');
    await user.press('Decrypt');
    await user.sees('.output pre', /^words$/);
  },

  async 'an error goes with its cause, and Clear empties both passphrases'(user) {
    await user.press('Keys');
    await user.fill('#make-passphrase', 'one');
    await user.fill('#make-repeated', 'two');
    await user.press('Make a key');
    await user.sees('#make-repeated-error', /differ/);
    await user.fill('#make-passphrase', 'two');
    assert.deepEqual(await user.read('.field-error'), []);
    await user.press('Clear');
    assert.deepEqual(await user.read('#make-passphrase, #make-repeated'), ['', '']);

    await user.fill('#own-key', text(command(`keygen --passphrase-file ${save('words', 'words')}`)));
    await user.press('Show the public key');
    await user.fill('#own-key-passphrase', 'words');
    await user.fill('#own-key', alice.secretKey);
    assert.deepEqual(await user.read('#own-key-passphrase'), []);
  },
};
