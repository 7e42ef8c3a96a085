// The page, opened from disk, in each engine. The other tests use Chromium alone.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';

import { PAGE, launch } from './browser.mjs';
import { SLIPS, User } from './slips.mjs';
import { PAPER_KEY, command, save, text } from './support.mjs';
import { eventually, firefox, webkit } from './webdriver.mjs';

async function chromium() {
  const browser = await launch();
  const page = await browser.newPage({ viewport: { width: 390, height: 844 } });
  page.on('dialog', (dialog) => dialog.accept());
  return {
    goto: (url) => page.goto(url),
    back: () => page.goBack({ waitUntil: 'commit' }),
    evaluate: (script, ...args) => page.evaluate(`(function () { ${script} })(...${JSON.stringify(args)})`),
    type: (selector, file) => page.setInputFiles(selector, file),
    close: () => browser.close(),
  };
}

const PASTE = `const field = document.getElementById(arguments[0]);
  field.value = arguments[1];
  field.dispatchEvent(new Event('input', { bubbles: true }));`;
const IS_READY = "return document.getElementById('tabs')?.hidden === false";
const IS_ASKING = "return document.getElementById('expected').offsetParent !== null";
const RESULT = "return document.querySelector('#open-result .output pre, #open-result .bad, #keys-error:not(:empty)')?.textContent";
const SECRETS = "return [...document.querySelectorAll('textarea, .file, .result')].map((field) => field.value ?? field.textContent).join('')";

const keyFile = save('paper', PAPER_KEY);
const recipient = /^0121\w+/m.exec(text(command('pubkey -k paper --as keybase')))[0];

/** On a busy machine, WebKit's driver may return before the page is there. */
async function load(page) {
  await page.goto(pathToFileURL(PAGE).href);
  await eventually(() => page.evaluate(IS_READY));
}

for (const open of [chromium, firefox, webkit]) {
  test(`in ${open.name}, at the width of a phone`, async (context) => {
    const page = await open();
    context.after(page.close);
    for (const [name, slip] of Object.entries(SLIPS)) {
      await context.test(name, async () => {
        await page.goto(pathToFileURL(save('other.html', 'Elsewhere')).href);
        await load(page);
        // Not every browser lets its window be so narrow.
        await page.evaluate("document.body.style.maxWidth = '390px'");
        await slip(new User(page));
      });
    }
  });

  test(`in ${open.name}, pasted text and a chosen file are decrypted, and Back restores neither`, async (context) => {
    const page = await open();
    context.after(page.close);
    const decrypt = async () => {
      await page.evaluate("document.querySelector('#open-form .primary').click()");
      return eventually(() => page.evaluate(RESULT));
    };
    await load(page);
    await page.type('#message-file', save('message', command(`encrypt -r ${recipient}`, 'From a file')));
    await eventually(() => page.evaluate(IS_ASKING));
    await page.type('#keys-file', keyFile);
    await eventually(() => page.evaluate("return document.getElementById('keys').hidden"));
    assert.equal(await decrypt(), 'From a file');

    await page.goto(pathToFileURL(save('other.html', 'Elsewhere')).href);
    await load(page);
    await page.evaluate(PASTE, 'message', text(command(`encrypt -a -r ${recipient}`, 'Pasted')));
    await eventually(() => page.evaluate(IS_ASKING));
    await page.evaluate(PASTE, 'keys', PAPER_KEY);
    assert.equal(await page.evaluate("return getComputedStyle(document.getElementById('keys')).webkitTextSecurity"), 'disc');
    assert.equal(await decrypt(), 'Pasted');
    assert.match(await page.evaluate(SECRETS), /zebra.*Pasted/s);

    await page.goto(pathToFileURL(save('other.html', 'Elsewhere')).href);
    await page.back();
    await eventually(() => page.evaluate(IS_READY));
    assert.equal(await page.evaluate(SECRETS), '');
  });
}
