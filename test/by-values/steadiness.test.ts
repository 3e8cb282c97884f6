import fc from 'fast-check';
import { expect, test } from 'vitest';
import { OPEN_STATEMENTS, WINDOW_STATEMENTS } from '../../src/units/limits.js';
import { inTransaction } from '../support/library.js';
import { query, range, Simulation, seeded } from '../support/simulation.js';
import { WORKLOAD_SCHEMA, workload } from '../support/workload.js';
import { column, depot, SCHEMA as FLEET, finesOf, MIXED, person, select } from './fleet.js';

const SCHEMA = `${WORKLOAD_SCHEMA}; CREATE TABLE beats (id int PRIMARY KEY)`;
const { requests, looped } = workload(30);
const outcome = (simulation) =>
  simulation
    .majorFindings()
    .map(({ id, confidence, statements }) => `${id} ${confidence} ${statements}`)
    .sort();
const plain = new Simulation(SCHEMA).run(requests.flat());
const holds = (arbitrary, numRuns, run) =>
  fc.assert(
    fc.property(arbitrary, (value) => void expect(outcome(run(value))).toEqual(outcome(plain))),
    { seed: 1, numRuns, endOnFailure: true },
  );

test('every loop of the workload is found, and nothing else', () => {
  const findings = plain.majorFindings();
  expect(findings.filter(({ confidence }) => confidence !== 'high')).toEqual([]);
  expect(findings.reduce((sum, { statements }) => sum + statements, 0)).toBe(looped);
});

test('the findings are the same however fast the machine is', () => {
  holds(fc.integer({ min: -3, max: 5 }), 4, (power) => {
    const { collector } = new Simulation();
    const at = (time) => time * 10 ** power;
    const sink = { execution: (it) => collector.execution({ ...it, start: at(it.start), end: at(it.end) }) };
    return Object.assign(new Simulation(SCHEMA, {}, sink).run(requests.flat()), { collector });
  });
});

test('and wherever unrelated traffic makes a window end', () => {
  const shifts = fc.record({
    before: fc.integer({ min: WINDOW_STATEMENTS - OPEN_STATEMENTS - 900, max: WINDOW_STATEMENTS }),
    between: fc.nat(5),
  });
  holds(shifts, 6, ({ before, between }) => {
    const beats = (count) => range(count).map(() => query('SELECT count(*) FROM beats', [], [{ count: 0 }]));
    const simulation = new Simulation(SCHEMA).run(beats(before), { connection: 2 });
    for (const statement of requests.flat()) simulation.run(statement).run(beats(between), { connection: 2 });
    return simulation;
  });
});

test('and however the requests interleave', () => {
  holds(fc.record({ seed: fc.nat(1_000), pool: fc.integer({ min: 2, max: 12 }) }), 6, ({ seed, pool }) =>
    new Simulation(SCHEMA).runConcurrently(requests, { pool, pinned: true, random: seeded(seed) }),
  );
});

test('a cut at any point of a save that reads its list twice changes nothing', () => {
  const trips = select(column('depot_id', [11, 12, 13]), 'trips WHERE driver_id = $1', 4);
  const other = (name) => query(`SELECT count(*) AS ${name} FROM versions`);
  const save = [
    select(column('payer_id', [4, 4]), 'fines'),
    ...inTransaction([trips, other('a'), trips, ...[11, 12, 13].map(depot)]),
  ];
  const cutAfter = (count) => {
    const simulation = new Simulation(FLEET);
    const before = WINDOW_STATEMENTS - OPEN_STATEMENTS - simulation.collector.analysis.openUnits.held - count;
    const filler = (length) => range(length).map(() => other('b'));
    return simulation.run([...filler(before), ...save, ...filler(2 * OPEN_STATEMENTS)]).titles();
  };
  const uncut = new Simulation(FLEET).run(save).titles();
  expect(uncut).toEqual(['high trips.depot_id -> depots.id 3']);
  for (const count of range(save.length)) expect(cutAfter(count), `after ${count}`).toEqual(uncut);
});

test('a nested loop on a quiet connection keeps its parents while another fills the window', () => {
  const nested = [select(column('driver_id', MIXED), 'trips'), ...MIXED.flatMap((id) => [person(id), finesOf(id)])];
  const beats = (count) => new Array(count).fill(query('SELECT count(*) FROM versions', [], [{ count: 0 }]));
  const simulation = new Simulation(FLEET).run(beats(WINDOW_STATEMENTS - 3_200), { connection: 2 });
  // These take next to no time, so that the loop does not look slow.
  for (const statement of nested) simulation.run(statement).run(beats(900), { connection: 2, pause: -0.299 });
  expect(simulation.titles()).toEqual(new Simulation(FLEET).run(nested).titles());
});
