import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import { freePort } from '../../scripts/postgres.js';

export const bin = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

/** The environment without anything that would steer pgsleuth or a driver. */
export const cleanEnv = () =>
  Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(PG|DATABASE_URL|GITHUB_)/.test(name)));

/** A folder that is removed when the current test ends. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'pgsleuth-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Starts a program. `output` fills as it prints, and `done` gives `{ code, signal, stdout, stderr }`. */
export function launch(command, args, { env = {}, ...options } = {}) {
  // Node reads these certificates at each start, which takes longer than the rest of it. Only downloads need them.
  const spared = command === 'npm' ? {} : { NODE_EXTRA_CA_CERTS: undefined };
  const child = spawn(command, args, { env: { ...cleanEnv(), ...spared, ...env }, ...options });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name]?.setEncoding('utf8').on('data', (text) => {
      output[name] += text;
    });
  }
  const done = once(child, 'close').then(([code, signal]) => ({ code, signal, ...output }));
  return { child, output, done };
}

/** Runs a program to its end, with `input` on its standard input. */
export function run(command, args, { input = '', ...options } = {}) {
  const { child, done } = launch(command, args, options);
  child.stdin.on('error', () => {}).end(input);
  return done;
}

/** Runs a program that must succeed. A failure carries its output, and a missing program says so. */
export async function succeed(command, args, options = {}) {
  const result = await run(command, args, options).catch((cause) => {
    throw new Error(`This suite needs ${command}: install it and put it on the PATH.`, { cause });
  });
  if (result.code !== 0) throw new Error(`${command} ${args.join(' ')} failed:\n${result.stdout}${result.stderr}`);
  return result;
}

/** Runs the built pgsleuth to its end. */
export const pgsleuth = (args, options = {}) => run(process.execPath, [bin, ...args], options);

/** Starts `pgsleuth serve` on free loopback ports. The caller stops it. */
export async function serve(upstream, args = [], options = {}) {
  const [port, httpPort] = await Promise.all([freePort(), freePort()]);
  const addresses = ['--listen', `127.0.0.1:${port}`, '--dashboard', `127.0.0.1:${httpPort}`];
  const started = launch(process.execPath, [bin, 'serve', '--upstream', upstream, ...addresses, ...args], options);
  const http = `http://127.0.0.1:${httpPort}`;
  while (!(await fetch(`${http}/healthz`).catch(() => undefined))?.ok) {
    if (started.child.exitCode !== null) throw new Error(`serve exited:\n${started.output.stderr}`);
    await sleep(25);
  }
  const get = async (path) => (await fetch(http + path)).json();
  return {
    ...started,
    port,
    http,
    get,
    /** The same database and login as `url`, through the proxy. */
    through(url = upstream) {
      const proxied = new URL(url);
      proxied.host = `127.0.0.1:${port}`;
      proxied.search = '';
      return proxied.href;
    },
    /** Covers every statement that was answered before the call. */
    report: () => get('/api/report'),
    reset: () => fetch(`${http}/api/reset`, { method: 'POST' }),
    stop() {
      started.child.kill('SIGTERM');
      return started.done;
    },
  };
}
