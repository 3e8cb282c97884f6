import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { eachRow, SHOP } from '../rules/shop.js';
import { pgsleuth, scratch, serve } from '../support/cli.js';
import { createDatabase, withClient } from '../support/database.js';

const SECRETS = [
  'literal-secret',
  'bound-secret',
  'row-secret',
  'comment-secret',
  'error-secret',
  '87654321',
  'raised-secret',
  'name_secret',
  'quote_secret',
  'setting_secret',
  'tag@secret',
];
const CREDENTIALS = ['role-password', 'mistyped_password', 'server-password', 'secret@'];

async function workload(sql) {
  await eachRow('SELECT * FROM customers', 'country_code', 'SELECT * FROM countries WHERE code = $1')(sql);
  await eachRow(
    'SELECT * FROM orders',
    'id',
    "SELECT * FROM items WHERE order_id = $1 AND label <> 'literal-secret'",
  )(sql);
  await sql('SELECT * FROM orders o JOIN items i ON i.order_id = o.id JOIN notes n ON n.order_id = o.id');
  await sql("SELECT $1::text, 'row-' || 'secret', 87654321 /* comment-secret */", 'bound-secret');
  await sql("SET app.tenant = setting_secret /*route='/users/tag@secret.example',file='tag@secret.example'*/");
  await sql('BEGIN');
  for (const text of [
    "SELECT 'error-secret'::int",
    "DO $$ BEGIN RAISE 'raised-secret' USING errcode = 'check_violation'; END $$",
    "SELECT 'name_secret'::regclass",
    "SELECT 'O'quote_secret quote_secret'",
    "ALTER ROLE nobody PASSWORD 'role-password'",
    'ALTER ROLE nobody PASSWORD mistyped_password',
    "SELECT dblink_connect('password=server-password')",
  ]) {
    await sql('SAVEPOINT s');
    await expect(sql(text)).rejects.toThrow();
    await sql('ROLLBACK TO s');
  }
}

/** Runs the workload through `serve`, and gives all that it wrote. */
async function recorded(args = []) {
  const folder = scratch();
  const [capture, log] = ['run.capture', 'run.log'].map((name) => join(folder, name));
  const proxy = await serve(await createDatabase(SHOP), ['--record', capture, '--log', log, ...args]);
  await withClient(proxy.through(), (client) =>
    workload(async (text, ...values) => (await client.query(text, values)).rows),
  );
  const report = await proxy.report();
  const view = await proxy.get('/api/log?limit=200');
  const { stdout, stderr } = await proxy.stop();
  const files = [capture, log].map((file) => readFileSync(file, 'utf8'));
  return {
    folder,
    capture,
    report,
    view,
    log: files[1],
    written: [...files, stdout, stderr, JSON.stringify(report)].join('\n'),
  };
}

async function analyze(folder, ...files) {
  const result = await pgsleuth(['analyze', ...files, '--json', '-'], { cwd: folder });
  return { ...result, report: result.stdout && JSON.parse(result.stdout) };
}

test('keys within arrays and JSON are followed live and in a capture, which does not hold them', async () => {
  const folder = scratch();
  const capture = join(folder, 'run.capture');
  const schema = `CREATE TABLE people (id int PRIMARY KEY, name text); CREATE TABLE teams (crew int[], extra jsonb);
    INSERT INTO teams SELECT ARRAY[n, n + 50], jsonb_build_object('lead', n + 100) FROM generate_series(7654301, 7654308) n`;
  const proxy = await serve(await createDatabase(schema), ['--record', capture]);
  await withClient(proxy.through(), async (client) => {
    const { rows } = await client.query('SELECT * FROM teams');
    for (const { crew } of rows) await client.query('SELECT * FROM people WHERE id = ANY($1)', [crew]);
    for (const { extra } of rows) await client.query('SELECT * FROM people WHERE id = $1', [extra.lead]);
  });
  const live = await proxy.report();
  await proxy.stop();
  for (const { findings } of [live, (await analyze(folder, capture)).report])
    expect(findings.map(({ title }) => title).sort()).toEqual(['teams.crew -> people.id', 'teams.extra -> people.id']);
  expect(readFileSync(capture, 'utf8')).not.toMatch(/\b7654[34]\d\d\b/);
});

test('analyze gives the live report, and nothing written holds a value', async () => {
  const { folder, capture, report, written, view, log } = await recorded();
  expect(report.findings.map(({ rule }) => rule).sort()).toEqual(['cartesian-join', 'eager-non-pk-join', 'n-plus-one']);
  const { verdict, ...replayed } = (await analyze(folder, capture)).report;
  expect(replayed).toEqual(report);
  expect(verdict.exitCode).toBe(1);

  for (const text of [...SECRETS, ...CREDENTIALS]) expect(written).not.toContain(text);
  expect(JSON.stringify(view)).toContain('bound-secret');
  for (const text of CREDENTIALS) expect(JSON.stringify(view)).not.toContain(text);

  const lines = log
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(lines).toHaveLength(report.totals.statements);
  expect(lines[0]).toMatchObject({
    level: 30,
    shape: 'SELECT * FROM customers',
    rows: 6,
    connection: expect.any(Number),
    transaction: 0,
  });
  expect(lines.find(({ error }) => error)).toMatchObject({ level: 40, transaction: 1, error: { code: '22P02' } });
  expect(report.totals).toMatchObject({ errors: 7, unparsed: 2 });
});

test('--values writes values, and still no credential', async () => {
  const { written, log } = await recorded(['--values']);
  for (const text of ['literal-secret', 'bound-secret', 'error-secret']) expect(log).toContain(text);
  for (const text of CREDENTIALS) expect(written).not.toContain(text);
});

test('two captures of the same values share no hash', async () => {
  const hashes = async () =>
    readFileSync((await recorded()).capture, 'utf8')
      .split('\n')
      .filter((line) => line.startsWith('['))
      .flatMap((line) => JSON.parse(line)[11])
      .filter(Boolean);
  const [first, second] = [new Set(await hashes()), await hashes()];
  expect(first.size).toBeGreaterThan(50);
  expect(second.filter((hash) => first.has(hash))).toEqual([]);
});

describe('a capture of format 1', () => {
  const sample = readFileSync(new URL('./format-1.capture', import.meta.url), 'utf8');
  const IDS = [
    '0e6e6e44745c missing-index 1',
    '5ee9ff4e84a0 redundant-fk-fetch 4',
    '8eeea9ae866f missing-index 1',
    '976e5d466934 cartesian-join 1',
    'd0881e10066c row-by-row-write 5',
    'd4923494b992 n-plus-one 4',
    'e79f874f6649 eager-non-pk-join 6',
  ];
  const analyzeText = (text) => {
    const folder = scratch();
    writeFileSync(join(folder, 'a.capture'), text);
    return analyze(folder, 'a.capture');
  };

  test.each([
    ['as it was written', sample],
    ['with a byte-order mark and CRLF', `\uFEFF${sample.replaceAll('\n', '\r\n')}`],
    ['with spaces after its commas', sample.replace(/(?<=^\[[^"\n]*),/gm, ', ')],
  ])('opens %s, with the ids that baselines hold', async (_, text) => {
    const { code, report } = await analyzeText(text);
    expect(code).toBe(1);
    expect(report.findings.map(({ id, rule, statements }) => `${id} ${rule} ${statements}`).sort()).toEqual(IDS);
  });

  test.each([0, 10, 5_000, sample.length - 30])(
    'cut after %i characters gives what it holds, and no verdict',
    async (length) => {
      const { code, report } = await analyzeText(sample.slice(0, length));
      expect(code).toBe(3);
      expect(report).toMatchObject({
        complete: false,
        notices: expect.arrayContaining([expect.objectContaining({ kind: 'capture-cut-short' })]),
      });
      if (length > sample.length / 2) expect(report.findings).toHaveLength(IDS.length);
    },
  );

  test.each([
    ['another file', '{"version":1}\n', 'a.capture is not a pgsleuth capture'],
    ['a newer format', sample.replace('"version":1', '"version":4'), 'capture format 4'],
    ['a damaged line', sample.replace('\n[', '\n[x'), /damaged at line \d+/],
    ['two captures joined', sample + sample, 'separate files'],
  ])('is refused in one line if it is %s', async (_, text, message) => {
    const { code, stderr } = await analyzeText(text);
    expect(code).toBe(2);
    expect(stderr.trim().split('\n')).toHaveLength(1);
    expect(stderr).toMatch(message);
  });
});

test('a second serve that cannot listen leaves the first one its capture', async () => {
  const capture = join(scratch(), 'run.capture');
  const url = await createDatabase();
  const proxy = await serve(url, ['--record', capture]);
  await withClient(proxy.through(), (client) => client.query('SELECT 1'));
  await proxy.report();
  const second = await pgsleuth(['serve', '--upstream', url, '--listen', String(proxy.port), '--record', capture]);
  expect(second.code).toBe(2);
  await proxy.stop();
  expect((await analyze(scratch(), capture)).report).toMatchObject({ complete: true, totals: { statements: 1 } });
});
