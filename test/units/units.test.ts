import { expect, test } from 'vitest';
import { author, books, inTransaction, loop, SCHEMA, tagged } from '../support/library.js';
import { query, range, Simulation } from '../support/simulation.js';

const sizes = ({ collector }) =>
  collector
    .ledger()
    .recentUnits()
    .map(({ summary }) => summary.statements)
    .reverse();

test('a pause ends a burst, and lineage joins bursts across pauses and connections', () => {
  const simulation = new Simulation(SCHEMA).run([author(91), author(92)]).run(author(93), { pause: 500 });
  simulation.run(books(range(25)), { pause: 500 });
  for (const id of range(25)) simulation.run(author(id), { connection: id % 3, pause: 200 });
  expect(sizes(simulation)).toEqual([3, 26]);
});

test('a trace takes the untagged BEGIN and COMMIT of its transaction', () => {
  const requests = range(2).flatMap((id) => inTransaction(tagged(loop(range(3)), `request_id='${id}'`)));
  expect(sizes(new Simulation(SCHEMA).run(requests))).toEqual([6, 6]);
});

test('requests with a route and no trace are told apart even with no pause between them', () => {
  const request = (route, statements) => inTransaction(tagged(statements, `route='${route}'`));
  const traffic = [...request('/a', loop(range(3))), ...request('/a', loop(range(4))), ...request('/b', [author(1)])];
  const { routes } = new Simulation(SCHEMA).run(traffic).report();
  expect(routes).toMatchObject([
    { route: '/a', units: 2, total: { statements: 13 }, peak: { statements: 7, findings: { 'n-plus-one': 1 } } },
    { route: '/b', units: 1, total: { statements: 3 } },
  ]);
});

test('health checks are counted, and are no units', () => {
  const { totals } = new Simulation()
    .run(
      range(5).map(() => query('SELECT 1')),
      { pause: 1_000 },
    )
    .report();
  expect(totals).toMatchObject({ statements: 5, units: 0 });
});
