import { execSync } from 'node:child_process';
import { copyFile, mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { dirname, join, relative } from 'node:path';

import { build } from 'esbuild';
import typescript from 'typescript';

const ENTRY = 'src/package/index.ts';
/** The files that the public types are in. */
const DECLARED = [ENTRY, 'src/package/streams.ts', 'src/package/types.ts', 'src/core/error.ts'];

/** @param {string} folder @param {string} version @param {string} notices */
export async function buildPackage(folder, version, notices) {
  await rm(folder, { recursive: true, force: true });
  const tsconfigRaw = { compilerOptions: { baseUrl: '.', paths: { '#generated/*': ['./generated/package/*'] } } };
  await build({ entryPoints: [ENTRY], outfile: join(folder, 'index.js'), bundle: true, format: 'esm', target: 'es2022', tsconfigRaw });

  for (const fileName of DECLARED) {
    const source = await readFile(fileName, 'utf8');
    const { outputText, diagnostics } = typescript.transpileDeclaration(source, { fileName, compilerOptions: { stripInternal: true } });
    if (diagnostics?.length) throw new Error(`${fileName} has an export whose type is not written out`);
    const target = join(folder, 'types', relative('src', fileName)).replace(/\.ts$/, '.d.ts');
    await mkdir(dirname(target), { recursive: true });
    await writeFile(target, outputText);
  }

  const { name, ...rest } = JSON.parse(await readFile('src/package/package.json', 'utf8'));
  await writeFile(join(folder, 'package.json'), `${JSON.stringify({ name, version, ...rest }, null, 2)}\n`);
  await writeFile(join(folder, 'NOTICES.txt'), notices);
  await copyFile('src/package/README.md', join(folder, 'README.md'));
  for (const licence of ['LICENSE-APACHE', 'LICENSE-MIT']) await copyFile(join('..', licence), join(folder, licence));
  execSync('npm pack --silent --pack-destination ..', { cwd: folder });
}
