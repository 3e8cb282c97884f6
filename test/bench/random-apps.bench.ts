import { expect, test } from 'vitest';
import { marked, randomApp, sumOf, traced } from '../support/random-app.js';
import { range, Simulation, seeded } from '../support/simulation.js';
import { heading, print } from './measure.js';

/** Far from the seeds that the tests use, and that detection was corrected on. */
const SEEDS = range(500, 10_001);

const bare = (requests) => requests.map(({ statements }) => statements);

/** An application that has transactions keeps its connection, pool or not. */
const atOnce = (keepsConnection) => (simulation, requests, random) => {
  const pinned = keepsConnection || requests.flat().some(({ sql }) => sql === 'BEGIN');
  return simulation.runConcurrently(requests, { pool: 4, inFlight: 4, pinned, random });
};

const WAYS = {
  'With trace ids': [traced, atOnce(true)],
  'One at a time, with no pause': [bare, (simulation, requests) => simulation.run(requests.flat())],
  'Four at once, a connection each': [bare, atOnce(true)],
  'Four at once, on a pool': [bare, atOnce(false)],
};

test('how well the loops of random applications are found', () => {
  heading('Requests', 'Loops', 'Found', 'As high', 'Counted right', 'False high', 'False medium');
  for (const [name, [statementsOf, run]] of Object.entries(WAYS)) {
    const marks = SEEDS.map((seed) => {
      const { schema, requests } = randomApp(seed, 16);
      return marked(requests, run(new Simulation(schema), statementsOf(requests), seeded(seed)).report());
    });
    const sum = sumOf(marks);
    expect(sum.loops).toBeGreaterThan(0);
    print(name, ...Object.values(sum));
  }
});
