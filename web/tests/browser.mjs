// Drives the page in headless Chromium, from a file.

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

import axe from 'axe-core';
import { chromium } from 'playwright-core';

import { BUILD, run, text } from './support.mjs';

export const PAGE = join(BUILD, 'web/saltpack.html');

/** The browser is `chromium` on the path, or the program in `CHROMIUM`. It can resolve no host name. */
export function launch() {
  const executablePath = process.env.CHROMIUM ?? text(run('which', ['chromium'])).trim();
  return chromium.launch({ executablePath, args: ['--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'] });
}

/** Calls `work` with the page, and then asserts that it has made no request, logged no error and stored nothing. */
export async function withPage(browser, work, options = {}) {
  const context = await browser.newContext(options);
  const [page, url, faults] = [await context.newPage(), pathToFileURL(PAGE).href, []];
  page.setDefaultTimeout(60_000);
  context.on('request', (request) => request.url() === url || /^(blob|data):/.test(request.url()) || faults.push(request.url()));
  page.on('console', (message) => faults.push(message.text()));
  page.on('pageerror', (error) => faults.push(error.message));
  try {
    await page.goto(url);
    await work(page, faults);
    const stored = async () => localStorage.length + sessionStorage.length + document.cookie.length + (await indexedDB.databases()).length;
    assert.deepEqual([faults, await page.evaluate(stored)], [[], 0]);
  } finally {
    await context.close();
  }
}

export const press = (page, name) => page.getByRole('button', { name, exact: true }).click();
export const back = (page) => press(page, 'Back to the form');
export const heading = (page, name) => page.getByRole('heading', { name }).waitFor();
export const content = (page) => page.locator('.output pre:visible').textContent();

/** Drops a file with `content` on the element. */
export async function drop(page, selector, content) {
  const dataTransfer = await page.evaluateHandle((content) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([content], 'dropped'));
    return transfer;
  }, content);
  await page.dispatchEvent(selector, 'drop', { dataTransfer });
}

export async function downloaded(page, name = /^Download/) {
  const [download] = await Promise.all([page.waitForEvent('download'), page.getByRole('button', { name }).click()]);
  return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
}

export async function assertAccessible(page) {
  await page.evaluate(axe.source);
  for (const colorScheme of ['dark', 'light']) {
    await page.emulateMedia({ colorScheme });
    const { violations, passes } = await page.evaluate(() => axe.run());
    assert.deepEqual(violations.map(({ id, nodes }) => `${id}: ${nodes.map((node) => node.target)}`), []);
    assert.ok(passes.some(({ id }) => id === 'color-contrast'));
  }
}
