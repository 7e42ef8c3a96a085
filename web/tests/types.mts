// Compiled against the installed package, and never run.

import { type ErrorKind, SaltpackError, decrypt, decryptStream, encrypt, inspect, sign, verify } from 'saltpack-wasm';

const recipients = ['kex1…'];
export const armored: string = await encrypt('text', { recipients, armor: true });
export const file = new Blob([await encrypt('text', { recipients }), (await decrypt(armored, { keys: ['…'] })).data]);
export const stream: ReadableStream<Uint8Array> = file.stream().pipeThrough(decryptStream({ passphrase: '…' }));
export const kind: ErrorKind = new SaltpackError('forged', '').kind;
export const isComplete: boolean = (await inspect(armored)).complete;

const { sender } = await verify(armored, { signers: recipients });
export const key: string = sender.kind === 'anonymous' ? '' : sender.key;

// @ts-expect-error A verifier must say whom it accepts.
await verify(armored, {});
// @ts-expect-error It cannot do both.
await verify(armored, { signers: recipients, anySigner: true });
// @ts-expect-error A signature needs a key.
await sign('text', { armor: true });
// @ts-expect-error Without armor, a message is bytes.
export const wrong: string = await encrypt('text', { recipients });

export const plain: string = (await decrypt(file, { keys: { x25519: new Uint8Array(32) } })).text();
// @ts-expect-error A raw key needs one of the two labels.
await sign(new ArrayBuffer(1), { signer: { rsa: new Uint8Array(32) } });
