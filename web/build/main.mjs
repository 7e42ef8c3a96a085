// `node build/main.mjs FOLDER VERSION NOTICES` builds the package and the page from the modules in
// `generated/`. `cargo xtask web` calls it.

import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';

import { buildPackage } from './package.mjs';
import { buildPage } from './page.mjs';

const [folder, version, noticesFile] = process.argv.slice(2);
if (!folder || !version || !noticesFile) throw new Error('run `cargo xtask web`');

for (const name of ['package', 'page']) {
  const gzipped = await readFile(`generated/${name}/bindings_bg.wasm.gz`);
  await writeFile(`generated/${name}/module.js`, `export const gzippedBase64 = '${gzipped.toString('base64')}';\n`);
  await writeFile(`generated/${name}/module.d.ts`, 'export const gzippedBase64: string;\n');
}

const notices = await readFile(noticesFile, 'utf8');
await buildPackage(join(folder, 'package'), version, notices);
await buildPage(join(folder, 'saltpack.html'), version, notices);
