import { once } from 'node:events';
import { chmodSync, readdirSync, readFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test, vi } from 'vitest';
import { launch, scratch } from './support/cli.js';

const script = fileURLToPath(new URL('../examples/demo/run.js', import.meta.url));

/** Starts the demo in a process group of its own, as a shell does, and waits for its invitation. */
async function startDemo(env = {}) {
  const temporary = scratch();
  // Under root, Postgres runs as another user.
  chmodSync(temporary, 0o755);
  const demo = launch(process.execPath, [script], { detached: true, env: { ...env, TMPDIR: temporary } });
  onTestFinished(async () => {
    demo.child.kill();
    await demo.done;
  });
  const invited = () => demo.output.stdout.includes('Ctrl-C');
  await vi.waitUntil(() => invited() || demo.child.exitCode !== null, { timeout: 50_000 });
  expect(invited(), demo.output.stderr).toBe(true);
  const [dashboard, shop, database] = ['Findings', 'Bookshop', 'Database'].map(
    (label) => demo.output.stdout.match(new RegExp(`^ +${label} +(\\S+://\\S+)`, 'm'))[1],
  );
  const report = async () => (await fetch(`${dashboard}/api/report`)).json();
  return { ...demo, temporary, dashboard, shop, database, report };
}

async function expectCleanExit(demo) {
  expect(await demo.done).toMatchObject({ code: 0, stderr: expect.not.stringMatching(/error|failed/i) });
  expect(readdirSync(demo.temporary)).toEqual([]);
  for (const url of [demo.shop, demo.dashboard, demo.database]) {
    await expect(once(connect(new URL(url).port, '127.0.0.1'), 'connect')).rejects.toThrow('ECONNREFUSED');
  }
}

test('the demo shows the three faults with their lines and a proof, its cures clear them, and Ctrl-C leaves nothing', async () => {
  const demo = await startDemo();
  const { findings } = await demo.report();
  const seen = findings.map((f) => [f.rule, f.confidence, f.table, f.statements, f.cure.orm, ...f.routes]);
  expect(seen.sort()).toEqual([
    ['eager-non-pk-join', 'high', 'countries', 20, 'sequelize', 'GET /authors'],
    ['n-plus-one', 'high', 'authors', 40, 'sequelize', 'GET /books'],
    ['redundant-fk-fetch', 'high', 'publishers', 14, 'sequelize', 'GET /publisher'],
  ]);
  await vi.waitUntil(() => findings.every(({ title }) => demo.output.stdout.includes(title)), { timeout: 20_000 });
  const lines = readFileSync(new URL('../examples/demo/examples.js', import.meta.url), 'utf8').split('\n');
  const calls = { countries: 'author.getCountry()', authors: 'book.getAuthor()', publishers: 'book.getPublisher()' };
  for (const { table, source } of findings) {
    expect(lines[source.line - 1]).toContain(calls[table]);
    expect(demo.output.stdout).toContain(`examples/demo/examples.js:${source.line}`);
  }
  expect(demo.output.stdout).toMatch(
    /the rows are equal\.\s+The loop +40 statements, 40 rows.*\s+Batched +1 statement, 40 rows/,
  );

  const page = async (path) => (await fetch(demo.shop + path)).text();
  const tables = (paths) => Promise.all(paths.map(async (path) => (await page(path)).match(/<table>.+<\/table>/)[0]));
  const faulty = findings.map(({ routes }) => routes[0].replace('GET ', ''));
  const cured = faulty.map((path) => `${path}?cured`);
  const home = await page('/');
  for (const path of [...faulty, ...cured]) expect(home).toContain(`href="${path}"`);
  const rows = await tables(faulty);
  await fetch(`${demo.dashboard}/api/reset`, { method: 'POST' });
  expect(await tables(cured)).toEqual(rows);
  expect(await demo.report()).toMatchObject({ complete: true, findings: [] });

  process.kill(-demo.child.pid, 'SIGINT');
  await expectCleanExit(demo);
});

test("the demo moves off ports that are taken, and ignores the user's database settings", async () => {
  for (const port of [6543, 7654]) {
    // If another program has the port already, it is just as taken.
    const squatter = createServer().on('error', () => {});
    squatter.listen(port, '127.0.0.1');
    onTestFinished(() => void squatter.close());
  }
  const demo = await startDemo({ PGSSLMODE: 'require', PGSLEUTH_ORM: 'django' });
  expect(new URL(demo.database).port).not.toBe('6543');
  expect(new URL(demo.dashboard).port).not.toBe('7654');
  expect((await demo.report()).findings.map(({ cure }) => cure.orm)).toEqual(Array(3).fill('sequelize'));

  demo.child.kill('SIGTERM');
  await expectCleanExit(demo);
});
