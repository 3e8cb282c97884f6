import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { freePort, startPostgres } from '../../scripts/postgres.js';
import { bin, launch, pgsleuth, scratch } from '../support/cli.js';
import { adminUrl, createDatabase } from '../support/database.js';

const APP = join(import.meta.dirname, 'app.js');
const READ = 'SELECT * FROM plants';
/** Long enough for a busy machine to get a look at the connection. */
const SLOW_READ = 'SELECT pg_sleep(0.5), (SELECT count(*) FROM plants)';
const SCHEMA = 'CREATE TABLE plants (id int PRIMARY KEY)';
const OUTPUTS = ['json', 'markdown', 'junit', 'sarif', 'html'];

const app = (url, ...steps) => [process.execPath, APP, url, ...steps].map((word) => `'${word}'`).join(' ');

/** Runs a script under `check`, which is asked for a baseline, a capture and every output. */
function start(script, { args = [], config, env } = {}) {
  const cwd = scratch();
  if (config) writeFileSync(join(cwd, 'pgsleuth.config.json'), JSON.stringify(config));
  const files = [...OUTPUTS, 'record'].flatMap((name) => [`--${name}`, name]);
  const all = [bin, 'check', '--update-baseline', ...files, ...args, '--', 'sh', '-c', script];
  const { child, output, done } = launch(process.execPath, all, { cwd, env });
  let waits = 0;
  return {
    child,
    waiting: () => expect.poll(() => output.stdout.split('waiting').length - 1, { timeout: 30_000 }).toBe(++waits),
    goOn: () => child.stdin.write('\n'),
    done: done.then((result) => ({ ...result, cwd })),
  };
}

const check = (...args) => start(...args).done;

async function expectNoVerdict({ code, stderr, cwd }, cause, exitCode = 3) {
  expect(code, stderr).toBe(exitCode);
  expect(stderr).toMatch(cause);
  for (const name of OUTPUTS) expect(readFileSync(join(cwd, name), 'utf8').replaceAll('\\', ''), name).toMatch(cause);
  const again = await pgsleuth(['analyze', '--update-baseline', 'record'], { cwd });
  expect(again).toMatchObject({ code: 3, stdout: expect.stringMatching(cause) });
  expect(existsSync(join(cwd, 'pgsleuth.baseline.json'))).toBe(false);
}

const expectPass = ({ code, stderr }) => expect(code, stderr).toBe(0);

describe('a hook that a script loses', () => {
  test('gives no verdict if its process connects, also where other tests were seen', async () => {
    const url = await createDatabase(SCHEMA);
    const script = `${app(url, READ)} && NODE_OPTIONS=--no-warnings ${app(url, SLOW_READ)}`;
    await expectNoVerdict(
      await check(script),
      /node ran without its hook, as NODE_OPTIONS .* around the proxy. Add to/,
    );
    expectPass(await check(script.replace('NODE_OPTIONS=', 'NODE_OPTIONS="$NODE_OPTIONS "')));
  });

  test('gives no verdict if only a migration was seen, whatever its connections were', async () => {
    const script = `${app(await createDatabase(), SCHEMA)} && NODE_OPTIONS= node -e 'setTimeout(() => {}, 500)'`;
    await expectNoVerdict(await check(script), /without its hook.* no read of the app/);
  });

  test('costs nothing in a tool that does not connect, or in tests that their variable leads through', async () => {
    const url = await createDatabase(SCHEMA);
    expectPass(await check(`NODE_OPTIONS= node -e 'setTimeout(() => {}, 300)' && ${app(url, READ)}`));
    const script = `NODE_OPTIONS= ${app('URL', SLOW_READ).replace("'URL'", '"$DATABASE_URL"')}`;
    expectPass(await check(script, { env: { DATABASE_URL: url } }));
  });
});

describe('a connection around the proxy', () => {
  /** Writes a hook's note, as a driver that cannot be led through causes. */
  const unseen = (server) =>
    `echo '${JSON.stringify({ runtime: 'jvm', kind: 'unseen', server, detail: server })}' >> "$PGSLEUTH_HOOK_NOTES"`;

  test('gives no verdict, unless its server is unwatched', async () => {
    const script = `${app(await createDatabase(SCHEMA), READ)} && ${unseen('reports.test:5432')}`;
    await expectNoVerdict(await check(script), /not seen: reports.test:5432.*unwatched/);
    expectPass(await check(script, { config: { unwatched: ['reports.test'] } }));
  });

  test('is found in a hooked process whose driver has no hook', async () => {
    const url = new URL(await createDatabase(SCHEMA));
    const socket = `const socket = net.connect(${url.port}, '127.0.0.1'); setTimeout(() => socket.destroy(), 1000)`;
    await expectNoVerdict(await check(`${app(url, READ)} && node -e "${socket}"`), /node connected to Postgres at 127/);
  });

  test('is no loss if its server refused it', async () => {
    const dead = `postgres://me@127.0.0.1:${await freePort()}/none`;
    expectPass(await check(`${app(dead)} && ${app(await createDatabase(SCHEMA), READ)}`));
  });
});

describe('an outage', () => {
  let server;
  let url;
  beforeAll(async () => {
    server = await startPostgres();
    url = await createDatabase(SCHEMA, server.url);
  });
  afterAll(() => server?.stop());
  const OUTAGE = /Postgres at 127.0.0.1:\d+ stopped, restarted or dropped a connection.*run again/;

  /** Runs a script that waits once, and does something meanwhile. */
  async function during(meanwhile, ...args) {
    const run = start(...args);
    await run.waiting();
    await meanwhile();
    run.goOn();
    return run.done;
  }

  test('between two connections gives no verdict', async () => {
    onTestFinished(server.start);
    await expectNoVerdict(await during(server.halt, app(url, READ, 'end', 'wait', 'connect', READ)), OUTAGE);
  });

  test.each([[false], [true]])('that only cuts a session gives none either (with an upstream: %s)', async (given) => {
    const restart = () => server.halt().then(server.start);
    const result = await during(restart, app(url, READ, 'wait', READ), { args: given ? ['--upstream', url] : [] });
    await expectNoVerdict(result, OUTAGE);
  });

  test('of the network, which cuts a session without a word, gives none either', async () => {
    const sockets = [];
    const forwarder = createServer((near) => {
      const far = connect(server.port, '127.0.0.1');
      for (const socket of [near, far]) sockets.push(socket.on('error', () => {}));
      near.pipe(far).pipe(near);
    });
    await once(forwarder.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => forwarder.close());
    const forwarded = url.replace(`:${server.port}`, `:${forwarder.address().port}`);
    const cut = () => Promise.all(sockets.filter((it) => !it.closed).map((it) => once(it.destroy(), 'close')));
    await expectNoVerdict(await during(cut, app(forwarded, READ, 'wait', READ)), OUTAGE);
  });

  test('is not what a terminated backend, a timeout or a wrong password is', async () => {
    const steps = ['SELECT pg_terminate_backend(pg_backend_pid())', 'connect', 'SET idle_session_timeout = 1'];
    expectPass(await check(`${app(url.replace('secret', 'wrong'))} && ${app(url, READ, ...steps, 'connect', READ)}`));
  });

  test('of a server that was started during the run is the command stopping its own', async () => {
    await server.halt();
    onTestFinished(server.start);
    const run = start(app(url, 'wait', 'connect', READ, 'wait', 'connect'));
    for (const change of [server.start, server.halt]) {
      await run.waiting();
      await change();
      run.goOn();
    }
    expectPass(await run.done);
  });

  test('of an unwatched server is not noticed, and its statements are not seen', async () => {
    onTestFinished(server.start);
    const script = `${app(await createDatabase(SCHEMA), READ)} && ${app(url, SLOW_READ, 'wait', READ)}`;
    const result = await during(server.halt, script, { config: { unwatched: [`localhost:${server.port}`] } });
    expectPass(result);
    expect(JSON.parse(readFileSync(join(result.cwd, 'json'), 'utf8')).databases).toMatchObject([
      { server: new URL(adminUrl()).host, statements: 1 },
    ]);
  });
});

describe('a capture', () => {
  test('remembers a failed command', async () => {
    await expectNoVerdict(await check(`${app(adminUrl(), 'SELECT 1')}; exit 7`), /exited with code 7/, 4);
  });

  test('remembers a signal', async () => {
    const run = start(`trap 'exit 0' INT; ${app(adminUrl(), 'SELECT 1')}; echo waiting; sleep 50 & wait`);
    await run.waiting();
    run.child.kill('SIGINT');
    await expectNoVerdict(await run.done, /interrupted by SIGINT/);
  });

  test("remembers that it saw nothing, among others too, and Gradle's cache is named", async () => {
    const [good, empty] = [await check(app(adminUrl(), 'SELECT 1')), await check(': ./gradlew test')];
    await expectNoVerdict(empty, /Gradle skipped the tests.*test --rerun/);
    expect(empty.stderr).not.toContain('--upstream');
    const captures = [good, empty].map(({ cwd }) => join(cwd, 'record'));
    expect((await pgsleuth(['analyze', ...captures], { cwd: scratch() })).code).toBe(3);
    expect((await pgsleuth(['analyze', captures[0]], { cwd: scratch() })).code).toBe(0);
  });
});
