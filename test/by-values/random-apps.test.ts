import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { OPEN_STATEMENTS, WINDOW_STATEMENTS } from '../../src/units/limits.js';
import { marked, randomApp, sumOf, traced } from '../support/random-app.js';
import { query, range, Simulation, seeded } from '../support/simulation.js';

function appOf(seed) {
  const { schema, requests } = randomApp(seed, 12);
  const start = () => new Simulation(`${schema}; CREATE TABLE beats (id int)`);
  return { start, requests, statements: requests.flatMap((it) => it.statements) };
}

test('from the wire alone, nearly every loop has its parent and its count', () => {
  const apps = range(100).map(appOf);
  const marks = sumOf(
    apps.map(({ start, requests, statements }) => marked(requests, start().run(statements).report())),
  );
  expect(marks.loops).toBeGreaterThan(350);
  expect(marks.high / marks.loops).toBeGreaterThan(0.97);
  expect(marks.counted / marks.loops).toBeGreaterThan(0.88);
  expect(marks.falseHigh / marks.loops).toBeLessThan(0.02);
});

describe("an application's findings are the same", () => {
  const beat = query('SELECT count(*) FROM beats', [], [{ count: 0 }]);
  const holds = (numRuns, check) =>
    fc.assert(
      fc.property(fc.nat(1_000), (seed) => void check(appOf(seed), seeded(seed))),
      { seed: 1, numRuns, endOnFailure: true },
    );

  test('whether it is quick or slow between statements', () => {
    holds(8, ({ start, statements }) => {
      const [quick, slow] = [0.01, 20].map((pause) => start().run(statements, { pause }).titles());
      expect(slow).toEqual(quick);
    });
  });

  test('beside a health check on another connection', () => {
    holds(12, ({ start, statements }, random) => {
      const beside = start();
      for (const statement of statements) beside.run(statement).run(random() < 0.3 ? beat : [], { connection: 2 });
      expect(beside.titles()).toEqual(start().run(statements).titles());
    });
  });

  test('however its traced requests interleave', () => {
    holds(8, ({ start, requests }, random) => {
      const together = start().runConcurrently(traced(requests), { pool: 4, pinned: true, random });
      expect(together.titles()).toEqual(start().run(traced(requests).flat()).titles());
    });
  });

  test('and its high ones, wherever a window ends', () => {
    const beats = (count) => new Array(count).fill(beat);
    const highIds = (simulation) =>
      simulation
        .report()
        .findings.flatMap(({ id, confidence }) => (confidence === 'high' ? id : []))
        .sort();
    holds(6, ({ start, statements }, random) => {
      const before = WINDOW_STATEMENTS - OPEN_STATEMENTS - Math.floor(random() * statements.length);
      const cut = start().run(beats(before), { connection: 2 }).run(statements);
      expect(highIds(cut.run(beats(OPEN_STATEMENTS), { connection: 2 }))).toEqual(highIds(start().run(statements)));
    });
  });
});
