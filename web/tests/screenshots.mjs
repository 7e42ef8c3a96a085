// `node tests/screenshots.mjs FOLDER` saves the page's main states at phone and desktop widths, to look at.

import { join } from 'node:path';

import { content, heading, launch, press, withPage } from './browser.mjs';
import { fromRepository, text } from './support.mjs';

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
    await page.fill('#expected', await page.textContent('.caution code'));
    await press(page, 'Decrypt');
    await content(page);
    await shoot('expected');

    await page.click('#write-tab');
    await page.getByLabel('Make a key').check();
    await press(page, 'Make a key');
    await heading(page, 'Your new key');
    await shoot('key');
    await page.getByLabel('Encrypt to public keys').check();
    await page.fill('#plaintext', 'Meet at noon.');
    await page.fill('#recipients', await page.textContent('#new-keys code'));
    await press(page, 'Encrypt');
    await content(page);
    await shoot('written');
  }, options);
}
await browser.close();
