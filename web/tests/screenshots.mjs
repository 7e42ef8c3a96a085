// `node tests/screenshots.mjs FOLDER` saves the page's main states at phone and desktop widths, to look at.

import { join } from 'node:path';

import { back, content, heading, launch, press, withPage } from './browser.mjs';
import { PAPER_KEY, command, commandKey, fromRepository, save, text } from './support.mjs';

const DESKTOP = { viewport: { width: 900, height: 600 } };
const PHONE = { viewport: { width: 390, height: 844 } };
const SCREENS = {
  'desktop-light': DESKTOP,
  'desktop-dark': { ...DESKTOP, colorScheme: 'dark' },
  'phone-light': PHONE,
  'phone-dark': { ...PHONE, colorScheme: 'dark' },
};
const signer = commandKey('signer');
const signed = text(command('sign -a -k signer', 'I approve.'));

const browser = await launch();
for (const [screen, options] of Object.entries(SCREENS)) {
  await withPage(browser, async (page) => {
    const shoot = (name) => page.screenshot({ path: join(process.argv[2], `${screen}-${name}.png`), fullPage: true, caret: 'initial' });
    await shoot('empty');
    await page.fill('#message', text(fromRepository('samples/hello.txt')));
    await press(page, 'Decrypt');
    await shoot('asking');
    await page.setInputFiles('#keys-file', { name: 'bob.key', mimeType: 'text/plain', buffer: fromRepository('samples/bob.key') });
    await press(page, 'Decrypt');
    await content(page);
    await shoot('unknown');
    const sender = await page.textContent('.caution code');
    await back(page);
    await page.fill('#message', `Please pay 5000.\n${text(fromRepository('samples/hello.txt'))}`);
    await page.fill('#expected', sender);
    await press(page, 'Decrypt');
    await content(page);
    await shoot('expected');

    await back(page);
    await page.fill('#message', `Please pay 5000.\n${signed}`);
    await page.fill('#expected', signer.publicKey);
    await press(page, 'Verify');
    await heading(page, 'is not signed');
    await shoot('not-signed');
    await press(page, 'Show only the signed text');
    await content(page);
    await shoot('excerpt');
    await back(page);
    await page.setInputFiles('#message-file', save('app.tar.gz.sig', command('sign --detached -k signer', 'app')));
    await heading(page, 'a signature of a separate file');
    await shoot('signature');
    await press(page, 'Check a file with it');
    await page.setInputFiles('#signed-data-file', save('app.tar.gz', 'other'));
    await page.setInputFiles('#expected-signer-file', save('releases.pub', signer.publicKey));
    await press(page, 'Verify');
    await heading(page, 'does not match');
    await shoot('mismatch');
    await page.setInputFiles('#signed-data-file', save('app.tar.gz', 'app'));
    await press(page, 'Verify');
    await heading(page, 'Verified');
    await shoot('checked');

    await page.click('#keys-tab');
    await page.check('#make-post-quantum');
    await press(page, 'Generate a passphrase');
    await page.locator('#make-passphrase[type=text]').waitFor();
    await press(page, 'Make a key');
    await heading(page, 'Your new key');
    await page.fill('#own-key', PAPER_KEY);
    await press(page, 'Show the public key');
    await heading(page, 'Your paper key');
    await shoot('keys');
    await page.click('#write-tab');
    await page.fill('#plaintext', 'Meet at noon.');
    await page.fill('#recipients', signer.publicKey);
    await page.setInputFiles('#recipients-file', save('bob.pub', sender));
    await shoot('writing');
    await press(page, 'Encrypt');
    await content(page);
    await shoot('written');
  }, options);
}
await browser.close();
