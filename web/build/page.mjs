import { createHash } from 'node:crypto';
import { readFile, writeFile } from 'node:fs/promises';

import { build } from 'esbuild';

/** @param {string} entry @param {import('esbuild').BuildOptions} [options] */
async function bundle(entry, options) {
  const target = ['chrome111', 'firefox128', 'safari16.4'];
  const { outputFiles } = await build({ entryPoints: [entry], bundle: true, target, ...options, write: false });
  return outputFiles.map((file) => file.text).join('');
}

/** @param {string} text */
const hash = (text) => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;

/**
 * The script is not minified, so that a reader can check it.
 * @param {string} file @param {string} version @param {string} notices
 */
export async function buildPage(file, version, notices) {
  const worker = await bundle('src/page/worker.ts');
  const script = await bundle('src/page/main.ts', { format: 'esm', define: { WORKER_SOURCE: JSON.stringify(worker) } });
  const style = await bundle('src/page/style.css');
  const policy = [
    "default-src 'none'",
    `script-src ${hash(script)} 'wasm-unsafe-eval'`,
    `style-src ${hash(style)}`,
    'worker-src blob:',
    'img-src data:',
    "base-uri 'none'",
    "form-action 'none'",
    "require-trusted-types-for 'script'",
    'trusted-types worker',
  ].join('; ');
  const licences = notices.replaceAll('&', '&amp;').replaceAll('<', '&lt;');

  /** @type {Record<string, string>} */
  const parts = { policy, script, style, version, licences };
  const template = await readFile('src/page/index.html', 'utf8');
  await writeFile(file, template.replace(/\{\{(\w+)\}\}/g, (whole, name) => parts[name] ?? whole));
}
