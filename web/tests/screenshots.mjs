// `node tests/screenshots.mjs FOLDER` saves the page's main states at phone and desktop widths, to look at.

import { join } from 'node:path';

import { back, content, heading, launch, press, withPage } from './browser.mjs';
import { PAPER_KEY, fromRepository, text } from './support.mjs';

const SCREENS = {
  desktop: { viewport: { width: 900, height: 600 } },
  phone: { viewport: { width: 375, height: 667 }, deviceScaleFactor: 2, colorScheme: 'dark' },
};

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

    await page.click('#keys-tab');
    await press(page, 'Make a key');
    await heading(page, 'Your new key');
    await page.fill('#own-key', PAPER_KEY);
    await press(page, 'Show the public key');
    await heading(page, 'Your paper key');
    await shoot('keys');
    await page.click('#write-tab');
    await page.fill('#plaintext', 'Meet at noon.');
    await page.fill('#recipients', await page.textContent('#new-keys code'));
    await shoot('writing');
    await press(page, 'Encrypt');
    await content(page);
    await shoot('written');
  }, options);
}
await browser.close();
