// Drives Debian's Firefox and WebKitGTK. Both take WebDriver's commands, over their own transports.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

import { folder } from './support.mjs';

const ELEMENT = 'element-6066-11e4-a52e-4f735466cecf';
const PATIENCE_MS = 120_000;

/** Calls `attempt` until it gives something. */
export async function eventually(attempt) {
  const deadline = Date.now() + PATIENCE_MS;
  for (let failure; ; await sleep(100)) {
    const value = await attempt().catch((error) => void (failure = error));
    if (value) return value;
    if (Date.now() > deadline) throw failure ?? new Error(`it never held: ${attempt}`);
  }
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** It has a home and a process group of its own, so that it can be ended whole. */
function start(program, args, home) {
  const child = spawn(program, args, { stdio: 'ignore', detached: true, env: { ...process.env, HOME: home } });
  return async () => {
    process.kill(-child.pid, 'SIGKILL');
    await once(child, 'exit');
  };
}

/** Marionette's messages are JSON, each after its length and a colon. */
async function* messagesOf(socket) {
  let held = Buffer.alloc(0);
  for await (const piece of socket) {
    held = Buffer.concat([held, piece]);
    for (let colon = held.indexOf(':'); colon > 0; colon = held.indexOf(':')) {
      const end = colon + 1 + Number(held.subarray(0, colon));
      if (held.length < end) break;
      yield JSON.parse(held.subarray(colon + 1, end));
      held = held.subarray(end);
    }
  }
}

export async function firefox() {
  const [port, profile] = [await freePort(), mkdtempSync(join(folder, 'firefox-'))];
  writeFileSync(join(profile, 'user.js'), `user_pref("marionette.port", ${port});\n`);
  const close = start('firefox-esr', ['--headless', '--marionette', '--profile', profile], profile);
  const socket = await eventually(async () => {
    const socket = connect(port, '127.0.0.1');
    return once(socket, 'connect').then(() => socket);
  });
  const messages = messagesOf(socket);
  await messages.next();
  const send = async (name, parameters = {}) => {
    const json = JSON.stringify([0, 1, `WebDriver:${name}`, parameters]);
    socket.write(`${Buffer.byteLength(json)}:${json}`);
    const [, , error, result] = (await messages.next()).value;
    if (error) throw new Error(error.message);
    return result?.value;
  };
  await send('NewSession');
  const find = async (value) => (await send('FindElement', { using: 'css selector', value }))[ELEMENT];
  return {
    goto: (url) => send('Navigate', { url }),
    back: () => send('Back'),
    evaluate: (script, ...args) => send('ExecuteScript', { script, args }),
    type: async (selector, text) => send('ElementSendKeys', { id: await find(selector), text }),
    close: () => (socket.destroy(), close()),
  };
}

export async function webkit() {
  const port = await freePort();
  const close = start('WebKitWebDriver', [`--port=${port}`], mkdtempSync(join(folder, 'webkit-')));
  const post = async (path, parameters = {}) => {
    const response = await fetch(`http://127.0.0.1:${port}/session${path}`, { method: 'POST', body: JSON.stringify(parameters) });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`${value.error}: ${value.message}`);
    return value;
  };
  const { sessionId } = await eventually(() => post('', { capabilities: {} }));
  const send = (path, parameters) => post(`/${sessionId}/${path}`, parameters);
  const find = async (value) => (await send('element', { using: 'css selector', value }))[ELEMENT];
  return {
    goto: (url) => send('url', { url }),
    back: () => send('back'),
    evaluate: (script, ...args) => send('execute/sync', { script, args }),
    type: async (selector, text) => send(`element/${await find(selector)}/value`, { text }),
    close,
  };
}
