// `npm run demo`: a throwaway Postgres, pgsleuth in front of it, and a bookshop with three faults.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { freePort, startPostgres } from '../../scripts/postgres.js';
import { examples } from './examples.js';
import { stockShop } from './shop.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));

async function portOrFree(port) {
  const probe = createServer().listen(port, '127.0.0.1');
  try {
    await once(probe, 'listening');
  } catch {
    return freePort();
  }
  await once(probe.close(), 'close');
  return port;
}

// Settings meant for the user's own database must not steer the demo.
for (const name of Object.keys(process.env)) if (name.startsWith('PG')) delete process.env[name];

const stop = new AbortController();
const stopped = once(stop.signal, 'abort');
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => stop.abort());
// A terminal or pipe that has gone must not cut the clean-up short.
process.stdout.on('error', () => stop.abort());

/** How to undo each thing that was started, newest first. */
const undo = [];

/** Starts the bookshop under `pgsleuth serve`, which prints its addresses and findings on this terminal. */
async function startPgsleuth(upstream) {
  const listen = `127.0.0.1:${await portOrFree(6543)}`;
  const dashboard = `127.0.0.1:${await portOrFree(7654)}`;
  const port = await freePort();
  const site = `http://127.0.0.1:${port}`;
  const addresses = ['--listen', listen, '--dashboard', dashboard];
  const child = spawn(
    process.execPath,
    ['dist/cli/main.js', 'serve', ...addresses, '--', process.execPath, 'examples/demo/site.js'],
    {
      cwd: ROOT,
      env: { ...process.env, PGSLEUTH_UPSTREAM: upstream, DATABASE_URL: upstream, PORT: `${port}` },
      stdio: ['ignore', 'inherit', process.stdout],
      // Ctrl-C would reach it too, and it takes a second signal as the order to quit at once.
      detached: process.platform !== 'win32',
    },
  );
  const exited = once(child, 'exit').then(() => {
    if (stop.signal.aborted) return;
    console.error('pgsleuth has stopped, so the demo ends.');
    process.exitCode = 1;
    stop.abort();
  });
  undo.unshift(() => {
    child.kill();
    return exited;
  });
  while (!(await fetch(site).catch(() => undefined))?.ok) {
    await sleep(50, undefined, { signal: stop.signal });
  }
  const url = new URL(upstream);
  url.host = listen;
  return { url: url.href, dashboard: `http://${dashboard}`, site };
}

/** Does what the button "Prove it" on a finding's page does. */
async function prove(dashboard) {
  const [finding] = (await (await fetch(`${dashboard}/api/findings?rule=n-plus-one`)).json()).items;
  const proof = await (await fetch(`${dashboard}/api/findings/${finding.id}/proof`, { method: 'POST' })).json();
  if (proof.error) throw new Error(proof.error);
  const side = ({ statements, rows, timeMs }) =>
    `${statements} ${statements === 1 ? 'statement' : 'statements'}, ${rows} rows, ${timeMs.toFixed(1)} ms`;
  return `Proof for ${finding.title}, run on the bookshop's data: the rows ${proof.equal ? 'are equal' : 'differ'}.

  The loop   ${side(proof.loop)}
  Batched    ${side(proof.batched)}`;
}

try {
  console.log('Starting a throwaway Postgres...\n');
  const postgres = await startPostgres();
  undo.unshift(postgres.stop);
  await stockShop(postgres.url);

  const pgsleuth = await startPgsleuth(postgres.url);
  for (const { path } of examples) {
    const page = await fetch(pgsleuth.site + path);
    if (!page.ok) throw new Error(`${path}: ${await page.text()}`);
  }
  // pgsleuth prints a finding once it has stopped growing. The invitation belongs below them.
  await sleep(2000, undefined, { signal: stop.signal });
  console.log(`
${await prove(pgsleuth.dashboard)}

The bookshop has served its three faulty pages through pgsleuth.

  Findings   ${pgsleuth.dashboard}
  Bookshop   ${pgsleuth.site}   (each fault beside its cure)
  Database   ${pgsleuth.url}

Press Ctrl-C to stop. Nothing is kept.`);
  await stopped;
} catch (error) {
  if (!stop.signal.aborted) {
    console.error(`The demo failed: ${error.message}`);
    process.exitCode = 1;
  }
} finally {
  stop.abort();
  for (const step of undo) await step();
}
