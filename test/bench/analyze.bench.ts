import { join } from 'node:path';
import pg from 'pg';
import { beforeAll, expect, test } from 'vitest';
import { pgsleuth, scratch } from '../support/cli.js';
import { withClient } from '../support/database.js';
import { heading, interleaved, median, print, ratio, seconds, summary } from './measure.js';
import { createLibrary, LOOPED, mixedTraffic } from './traffic.js';
import { startSidecar } from './ways.js';

let database;

beforeAll(async () => {
  database = await createLibrary();
  heading('analyze', 'A tenth (seconds)', 'Whole (seconds)', 'Times as long', 'Statements per second');
});

async function loop(client, size, comment = '') {
  const { rows } = await client.query(`SELECT * FROM books ORDER BY id LIMIT ${size} ${comment}`);
  for (const row of rows) await client.query(`SELECT * FROM authors WHERE id = $1 ${comment}`, [row.author_id]);
}

const UNIT_SIZE = 500;

async function concurrentUnits(url, units, tagged) {
  const pool = new pg.Pool({ connectionString: url, max: 20 });
  await Promise.all(
    Array.from({ length: units }, (_, id) => loop(pool, UNIT_SIZE, tagged ? `/*request_id='${id}'*/` : '')),
  );
  await pool.end();
}

const distinctShapes = (url, shapes) =>
  withClient(url, async (client) => {
    for (let n = 0; n < shapes; n++) await client.query(`SELECT name AS c${n} FROM authors WHERE id = ${1 + n}`);
    await loop(client, 3);
  });

// Each has a size, the traffic for a size, and how many of its statements must be found in loops.
test.each([
  ['a million mixed statements', 1_000_000, mixedTraffic, (size) => LOOPED * size],
  ['a loop of 100,000', 100_000, (url, size) => withClient(url, (client) => loop(client, size)), (size) => size],
  ['200 concurrent traced units', 200, (url, size) => concurrentUnits(url, size, true), (size) => size * UNIT_SIZE],
  ['200 concurrent untagged units', 200, (url, size) => concurrentUnits(url, size, false), (size) => size * UNIT_SIZE],
  ['100,000 distinct shapes', 100_000, distinctShapes, () => 3],
])('%s', async (name, whole, traffic, looped) => {
  const folder = process.env.BENCH_CAPTURES ?? scratch();
  const sizes = { tenth: whole / 10, whole };
  const captureOf = (size) => join(folder, `${name.replace(/\W+/g, '-')}-${size}.capture`);
  for (const size of Object.values(sizes)) {
    const sidecar = await startSidecar(['--record', captureOf(size)]);
    await traffic(sidecar.through(database), size, sidecar);
    await sidecar.stop();
  }

  let statements;
  const results = await interleaved(sizes, (size) =>
    seconds(async () => {
      const report = JSON.parse((await pgsleuth(['analyze', captureOf(size), '--json', '-'], { cwd: folder })).stdout);
      expect(report).toMatchObject({
        complete: true,
        findings: [{ confidence: 'high', table: 'authors', statements: looped(size) }],
      });
      if (size === whole) statements = report.totals.statements;
    }),
  );
  const rate = Math.round(statements / median(results.whole)).toLocaleString('en');
  print(name, summary(results.tenth), summary(results.whole), ratio(results.whole, results.tenth), rate);
});
