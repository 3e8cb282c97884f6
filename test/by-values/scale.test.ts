import { expect, test } from 'vitest';
import { MAX_SHAPES } from '../../src/report/limits.js';
import { MAX_OPEN_UNITS, WINDOW_STATEMENTS } from '../../src/units/limits.js';
import { author, book, books, inTransaction, loop, SCHEMA, tagged } from '../support/library.js';
import { query, range, Simulation, seeded } from '../support/simulation.js';

test('a loop of 100,000 is one occurrence, counted exactly', () => {
  const findings = new Simulation(SCHEMA).run(loop(range(100_000))).majorFindings();
  expect(findings).toMatchObject([{ confidence: 'high', statements: 100_000, occurrences: 1 }]);
});

test('no loop is lost or counted twice where a window is cut', () => {
  const random = seeded(1);
  const simulation = new Simulation(SCHEMA);
  const sizes = range(1_500).map(() => 3 + Math.floor(60 * random()));
  for (const size of sizes) simulation.run(loop(range(size)));
  const statements = sizes.reduce((a, b) => a + b);
  expect(statements).toBeGreaterThan(4 * WINDOW_STATEMENTS);
  expect(simulation.majorFindings()).toMatchObject([{ statements, occurrences: sizes.length }]);
});

test.each([1, 2, 3])('nor among nested loops and links on many connections (seed %i)', (seed) => {
  const random = seeded(seed);
  const reviews = (id) => query('SELECT id FROM reviews WHERE book_id = $1', [id]);
  const sizes = range(600).map(() => 3 + Math.floor(20 * random()));
  const requests = sizes.map((size, at) => {
    const ids = range(size, 100 * at);
    const shelf = (id) =>
      query('SELECT id FROM books WHERE author_id = $1', [id], [{ id: 2 * id }, { id: 2 * id + 1 }]);
    const list = query(
      'SELECT id FROM authors WHERE name > $1',
      ['a'],
      ids.map((id) => ({ id })),
    );
    return [
      book(at + 1, 100 * at + 50),
      author(100 * at + 50),
      list,
      ...ids.flatMap((id) => [shelf(id), reviews(2 * id), reviews(2 * id + 1)]),
    ];
  });
  const total = sizes.reduce((a, b) => a + b);
  expect(new Simulation(SCHEMA).runConcurrently(requests, { pool: 8, pinned: true, random }).findings()).toEqual([
    `high n-plus-one books ${total}`,
    `high n-plus-one reviews ${2 * total}`,
  ]);
});

test('a loop that stalls while other connections fill many windows is still seen whole', () => {
  const statements = loop(range(6, 501));
  const simulation = new Simulation(SCHEMA).run(statements.slice(0, 3));
  const noise = range(3 * WINDOW_STATEMENTS).map(() => query('SELECT count(*) FROM reviews'));
  simulation.run(noise, { connection: 2, pause: 0 }).run(statements.slice(3));
  expect(simulation.findings()).toEqual(['high n-plus-one authors 6']);
});

test('looking at the report does not change what is found', () => {
  const traffic = range(300).flatMap((size) => loop(range(3 + (size % 70))));
  const watched = new Simulation(SCHEMA);
  for (const [at, statement] of traffic.entries()) {
    watched.run(statement);
    if (at % 997 === 0) watched.report();
  }
  expect(watched.report()).toEqual(new Simulation(SCHEMA).run(traffic).report());
});

test('200 interleaved traces with the same keys are told apart', () => {
  const requests = range(200).map((id) =>
    tagged(id % 2 ? loop(range(5)) : [author(1 + (id % 5))], `request_id='${id}'`),
  );
  const report = new Simulation(SCHEMA).runConcurrently(requests, { pool: 20, random: seeded(1) }).report();
  expect(report.findings).toMatchObject([{ confidence: 'high', statements: 500, occurrences: 100 }]);
  expect(report.units.declared).toMatchObject({ units: 200, peak: { statements: 6 } });
});

test('concurrent untagged loops that outlast a window are counted exactly', () => {
  const requests = range(20).map(() => loop(range(500)));
  const simulation = new Simulation(SCHEMA).runConcurrently(requests, { pool: 10, random: seeded(1) });
  expect(simulation.findings()).toEqual(['high n-plus-one authors 10000']);
});

test('more traces than are held open are all counted', () => {
  const count = 2 * MAX_OPEN_UNITS;
  const simulation = new Simulation(SCHEMA).run(
    range(count).flatMap((id) => tagged(loop(range(3)), `request_id='${id}'`)),
  );
  expect(simulation.majorFindings()).toMatchObject([{ statements: 3 * count, occurrences: count }]);
});

test('a loop is found among more shapes than are kept', () => {
  const noise = range(MAX_SHAPES + 500).map((n) => query(`SELECT name AS c${n} FROM authors WHERE id > $1`, [n]));
  const simulation = new Simulation(SCHEMA).run([...loop(range(4)), ...noise, ...loop(range(4))]);
  expect(simulation.findings()).toEqual(['high n-plus-one authors 8']);
  expect(simulation.collector.figures.shapes.summaries().length).toBeLessThanOrEqual(MAX_SHAPES);
});

test('a list is not held back for the loops that other transactions run over the same keys', () => {
  const ids = range(12);
  const simulation = new Simulation(SCHEMA);
  const held = range(600).map(() => {
    simulation.run([...inTransaction([books(ids)]), ...inTransaction(loop(ids))]);
    return simulation.collector.analysis.openUnits.held;
  });
  expect(simulation.majorFindings()).toMatchObject([{ statements: 7_200, occurrences: 600 }]);
  // What is left after a cut.
  expect(Math.min(...held.slice(300))).toBeLessThan(WINDOW_STATEMENTS / 2);
});
