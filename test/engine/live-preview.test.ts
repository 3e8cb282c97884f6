import { expect, test } from 'vitest';
import { Collector } from '../../src/engine/collector.js';
import { WINDOW_STATEMENTS } from '../../src/units/limits.js';
import { loop, SCHEMA } from '../support/library.js';
import { range, Simulation, seeded } from '../support/simulation.js';
import { WORKLOAD_SCHEMA, workload } from '../support/workload.js';

const POLICY = { rules: {}, ignore: [], appCode: [], rttMs: 1 };

const summary = (collector) => {
  const { complete, findings, totals } = collector.report([]);
  const found = findings.map((it) => `${it.confidence} ${it.title} ${it.statements} ${it.occurrences}`).sort();
  return { complete, found, statements: totals.statements, units: totals.units };
};
const looped = (collector) => collector.report([]).findings.reduce((sum, it) => sum + it.statements, 0);

/** Sends the same traffic to a collector that replays, and to a live one. `between` runs after each statement. */
function both(schema, between) {
  const [replayed, live] = [new Collector(POLICY), new Collector(POLICY, { isLive: true })];
  let count = 0;
  const sink = {
    execution(execution) {
      replayed.execution({ ...execution });
      live.execution(execution);
      between(live, ++count);
    },
  };
  return { replayed, live, simulation: new Simulation(schema, {}, sink) };
}

const { requests, looped: inLoops } = workload(600);
const runRequests = (simulation) =>
  simulation.runConcurrently(requests, { pool: 6, inFlight: 6, pinned: true, random: seeded(1) });

test('reports and cuts between statements change no final result, and a pause makes the live report exact', () => {
  let reportsDuringCuts = 0;
  const { replayed, live, simulation } = both(WORKLOAD_SCHEMA, (collector, count) => {
    if (collector.hasWork) collector.step();
    if (count % 2_750 > 0) return;
    reportsDuringCuts += Number(collector.hasWork);
    collector.report([]);
  });
  runRequests(simulation);
  expect(reportsDuringCuts).toBeGreaterThan(0);
  expect(looped(live)).toBe(inLoops);

  live.pause();
  while (live.hasWork) live.step();
  replayed.endTraffic();
  expect(summary(live)).toEqual(summary(replayed));
  live.endTraffic();
  expect(summary(live)).toEqual(summary(replayed));
});

test('a cut that got no time is finished when the next window is full, or the traffic ends', () => {
  const { replayed, live, simulation } = both(WORKLOAD_SCHEMA, () => {});
  runRequests(simulation);
  expect(live.hasWork).toBe(true);
  for (const collector of [replayed, live]) collector.endTraffic();
  expect(summary(live)).toEqual(summary(replayed));
  expect([live.hasWork, live.analysis.openUnits.held]).toEqual([false, 0]);
});

test('a live report counts a loop that is longer than a window', () => {
  const { live, simulation } = both(SCHEMA, (collector, count) => {
    if (collector.hasWork) collector.step();
    if (count % 3_000 === 0) collector.report([]);
  });
  simulation.run(loop(range(WINDOW_STATEMENTS + 2_000)));
  expect(live.report([]).findings).toMatchObject([
    { statements: WINDOW_STATEMENTS + 2_000, occurrences: 1 },
    { rule: 'unbounded-read' },
  ]);
});
