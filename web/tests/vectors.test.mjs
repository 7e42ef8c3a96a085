// Every vector of version 1 or 2, through the installed package.

import assert from 'node:assert/strict';
import { test } from 'node:test';

import { bech32 } from 'bech32';

import { fromRepository, installPackage, pattern, slices, text, through } from './support.mjs';

const { SaltpackError, decrypt, decryptStream, verify } = await installPackage();

function check(entry, { data, sender, error }) {
  if (entry.expect[0] === 'ok') {
    assert.ifError(error);
    assert.ok(pattern(entry.length ?? entry.signed_length).equals(data), `${entry.file} gives another text`);
    assert.equal(sender.keybaseId?.slice(4, -2) ?? null, entry.sender, entry.file);
    if (entry.sender) assert.equal(sender.kind, entry.format === 'encrypt' ? 'deniable' : 'signed', entry.file);
  } else {
    assert.ok(error instanceof SaltpackError, `${entry.file} gives ${error}`);
    assert.ok(entry.expect.includes(error.kind), `${entry.file} is ${error.kind}, not ${entry.expect}`);
    assert.ok(data.length <= (entry.release_at_most ?? 0) && pattern(data.length).equals(data), entry.file);
  }
}

const spellSeed = (seed) => bech32.encode('age-secret-key-pq-', bech32.toWords(Buffer.from(seed, 'hex')));

const settle = (promise) => promise.catch((error) => ({ data: Buffer.alloc(0), error }));

for (const [set, least] of [['generated', 450], ['post-quantum', 20], ['recorded', 50]]) {
  test(`the ${set} vectors`, async (context) => {
    const lines = text(fromRepository(`test-vectors/${set}/index.jsonl`)).trim().split('\n');
    const entries = lines.map((line) => JSON.parse(line)).filter(({ format }) => /crypt|sign|detached/.test(format));
    for (const entry of entries) {
      const message = fromRepository(`test-vectors/${set}/${entry.file}`);
      if (entry.format.endsWith('crypt')) {
        const keys = [...(entry.secret_keys ?? []), ...(entry.symmetric_keys ?? []).map(({ id, key }) => `${id}:${key}`)];
        keys.push(...(entry.post_quantum_keys ?? []).map(spellSeed));
        check(entry, await settle(decrypt(message, { keys })));
        const stream = decryptStream({ keys });
        const streamed = await through(stream, slices(message, message.length < 5000 ? 7 : 4099));
        check(entry, { ...streamed, sender: await stream.sender.catch(() => undefined) });
      } else {
        const detached = entry.format === 'detached' && { signedData: pattern(entry.signed_length ?? 0) };
        check(entry, await settle(verify(message, { anySigner: true, ...detached })));
      }
    }
    assert.ok(entries.length >= least);
    context.diagnostic(`${entries.length} vectors`);
  });
}
