import { expect, test } from 'vitest';
import { MAX_DATABASES } from '../../src/executions/limits.js';
import { MAX_SQL_DEPTH, MAX_SQL_LENGTH } from '../../src/sql/limits.js';
import { MAX_HELD_CELLS, MAX_OPEN_UNITS, MAX_QUIET_STATEMENTS } from '../../src/units/limits.js';
import { author, books, loop, SCHEMA, tagged } from '../support/library.js';
import { query, range, Simulation } from '../support/simulation.js';

const FOUND = { complete: true, findings: [{ confidence: 'high', statements: 3 }] };
const reportOn = (statements) => new Simulation(SCHEMA).run(statements).collector.report([]);
const traced = (id, statements) => tagged(statements, `request_id='${id}'`);

function expectLimit({ complete, notices }, words) {
  expect(complete).toBe(false);
  expect(notices).toContainEqual({ kind: 'limit-reached', message: expect.stringContaining(words) });
}

/** A loop whose list and lookups have other traffic between them. */
function around(others) {
  const [list, ...lookups] = traced('slow', loop(range(3)));
  return reportOn([list, ...others, ...lookups]);
}

test('open traces', () => {
  const others = (count) => range(count).flatMap((id) => traced(id, [query('SELECT 1')]));
  expect(around(others(MAX_OPEN_UNITS - 1))).toMatchObject(FOUND);
  expectLimit(around(others(MAX_OPEN_UNITS)), '5,000 open traces');
});

test('traces that are all under way are not taken for quiet ones', () => {
  const rounds = range(MAX_QUIET_STATEMENTS / 200 + 2).flatMap(() => range(200));
  expect(reportOn(rounds.flatMap((id) => traced(id, [query('SELECT 1')]))).complete).toBe(true);
});

test('statements held for quiet traces', () => {
  const others = (each) =>
    range(200).flatMap((id) =>
      traced(
        id,
        range(each).map(() => query('SELECT 1')),
      ),
    );
  expect(around(others(MAX_QUIET_STATEMENTS / 200))).toMatchObject(FOUND);
  expectLimit(around(others(MAX_QUIET_STATEMENTS / 200 + 2)), '40,000 statements');
});

test('rows that are not remembered matter only if lookups may have come from them', () => {
  const list = { ...books(range(50)), rowCount: 300_000 };
  expect(reportOn([list, query('SELECT count(*) FROM reviews')])).toMatchObject({
    complete: true,
    findings: [{ rule: 'unbounded-read' }],
  });
  expectLimit(reportOn([list, ...range(3, 250_000).map(author)]), '200,000 rows');
});

test('a unit that reads more values than are held is judged in parts', () => {
  const cells = new Array(MAX_HELD_CELLS / 4).fill(0.5);
  const [list, ...lookups] = loop(range(3));
  const large = (at) => query(`SELECT id AS c${at} FROM reviews`, [], [{ id: 0 }]);
  const withGap = (statements) => {
    const { collector } = new Simulation();
    const grown = (it) =>
      it.shape.text.includes('reviews') && it.rows > 0 ? { ...it, cells, rows: cells.length } : it;
    const gap = range(statements).map((at) => query('SELECT count(*) FROM books WHERE id > $1', [at]));
    const exports = range(4).flatMap((at) => [large(at), ...gap]);
    new Simulation(SCHEMA, {}, { execution: (it) => collector.execution(grown(it)) }).run(
      traced(1, [list, ...exports, ...lookups]),
    );
    return collector.report([]);
  };
  expect(withGap(500)).toMatchObject({ complete: true, findings: [{ table: 'authors', statements: 3 }] });
  expectLimit(withGap(0), '6,000,000 values');
});

test('keys of any length are followed', () => {
  const schema =
    'CREATE TABLE pages (url text PRIMARY KEY, title text); CREATE TABLE links (url text REFERENCES pages)';
  const urls = range(3).map((id) => `${'x'.repeat(5_000)}${id}`);
  const lookups = urls.map((url) => query('SELECT title FROM pages WHERE url = $1', [url], [{ title: '' }]));
  const list = query(
    'SELECT url FROM links',
    [],
    urls.map((url) => ({ url })),
  );
  expect(new Simulation(schema).run([list, ...lookups]).report()).toMatchObject(FOUND);
});

test.each([
  ['length', (over) => `SELECT id, author_id AS "${'a'.repeat(MAX_SQL_LENGTH - (over ? 0 : 100))}" FROM books`],
  [
    'depth',
    (over) =>
      `SELECT id, author_id FROM books WHERE ${'abs('.repeat(MAX_SQL_DEPTH / (over ? 2 : 5))}id${')'.repeat(MAX_SQL_DEPTH / (over ? 2 : 5))} IS NULL`,
  ],
])('the %s of SQL', (_, sql) => {
  const [list, ...lookups] = loop(range(3));
  expect(reportOn([{ ...list, sql: sql(false), args: [] }, ...lookups])).toMatchObject(FOUND);
  expectLimit(reportOn([{ ...list, sql: sql(true), args: [] }, ...lookups]), 'levels of nesting');
});

test('one write that is too long can hide nothing', () => {
  expect(reportOn([query(`UPDATE books SET "${'a'.repeat(MAX_SQL_LENGTH)}" = shelf`)])).toMatchObject({
    complete: true,
    totals: { unparsed: 1 },
  });
});

test('databases with a catalog', () => {
  const created = (count) => range(count).map((id) => query(`CREATE DATABASE d${id}`));
  expect(reportOn([...created(MAX_DATABASES - 1), ...loop(range(3))])).toMatchObject(FOUND);
  const simulation = new Simulation(SCHEMA);
  for (const id of range(MAX_DATABASES))
    simulation.collector.event({ kind: 'catalog', database: `d${id}`, snapshot: { tables: [], searchPaths: {} } });
  expect(simulation.collector.report([]).complete).toBe(true);
  expectLimit(simulation.run(loop(range(3))).collector.report([]), '200 databases');
});
