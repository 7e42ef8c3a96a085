// `node build/main.mjs FOLDER VERSION NOTICES` builds the package and the page from the module in
// `generated/`. `cargo xtask web` calls it.

import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';

import { buildPackage } from './package.mjs';
import { buildPage } from './page.mjs';

const [folder, version, noticesFile] = process.argv.slice(2);
if (!folder || !version || !noticesFile) throw new Error('run `cargo xtask web`');

const gzipped = gzipSync(await readFile('generated/bindings_bg.wasm'), { level: 9 });
await writeFile('generated/module.js', `export const gzippedBase64 = '${gzipped.toString('base64')}';\n`);
await writeFile('generated/module.d.ts', 'export const gzippedBase64: string;\n');

const notices = await readFile(noticesFile, 'utf8');
await buildPackage(join(folder, 'package'), version, notices);
await buildPage(join(folder, 'saltpack.html'), version, notices);
