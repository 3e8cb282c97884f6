import { describe, expect, test } from 'vitest';
import { author, authors, book, books, inTransaction, loop, SCHEMA, someOf } from '../support/library.js';
import { query, range, Simulation, seeded } from '../support/simulation.js';

const FAULTY = {
  loop: (ids) => loop(ids),
  parallel: (ids) => [books(ids), ids.map(author)],
};
const CLEAN = {
  list: (ids) => [books(ids)],
  batch: (ids) => [books(ids), authors(ids)],
  author: (_, id) => [author(id)],
  book: (_, id) => [book(50 + id, id), author(id)],
};
const POOLS = {
  'all at once, a connection for each statement': { pinned: false, inFlight: 50 },
  'ten at a time, a connection for each statement': { pinned: false, inFlight: 10 },
  'a connection for each request': { pinned: true, inFlight: 50 },
};

/** Runs 50 untagged requests, taking the kinds in turn. Lists have `rows` rows, with keys among the first `among`. */
function fifty(mix, pool, rows, among, seed) {
  const random = seeded(seed);
  const kinds = mix.split(' ');
  let wasted = 0;
  const requests = range(50, 0).map((at) => {
    const kind = kinds[at % kinds.length];
    const ids = [...range(3), ...someOf(random, rows - 3, among)].map((id) => 1 + ((id + at * (among - rows)) % among));
    if (kind in FAULTY) wasted += rows;
    return (FAULTY[kind] ?? CLEAN[kind])(ids, someOf(random, 1, among)[0]);
  });
  const findings = new Simulation(SCHEMA).runConcurrently(requests, { ...pool, random }).findings();
  return { high: findings.filter((finding) => finding.startsWith('high')), wasted };
}

describe.each(Object.entries(POOLS))('%s', (_, pool) => {
  test.each([
    'list author',
    'list author author author author',
    'list book book book',
    'batch author',
    'batch book author',
  ])('clean requests whose ids all overlap give no high finding: %s', (mix) => {
    for (const seed of range(12)) {
      for (const rows of [3, 5]) expect(fifty(mix, pool, rows, rows, seed).high, `seed ${seed}`).toEqual([]);
    }
  });

  test.each(['loop', 'parallel', 'loop book', 'parallel book', 'loop batch'])(
    'loops among them are counted: %s',
    (mix) => {
      for (const seed of range(4)) {
        const { high, wasted } = fifty(mix, pool, 8, 20, seed);
        expect(high, `seed ${seed}`).toEqual([`high n-plus-one authors ${wasted}`]);
      }
    },
  );
});

test('a loop within a transaction keeps its lookups, beside loops on a pool that ask for the same keys', () => {
  const schema = `${SCHEMA}; CREATE TABLE prizes (id int PRIMARY KEY, winner_id int REFERENCES authors)`;
  const winners = [5, 2, 7, 1];
  const prizes = query(
    'SELECT winner_id FROM prizes',
    [],
    winners.map((id) => ({ winner_id: id })),
  );
  for (const seed of range(4)) {
    const random = seeded(seed);
    const requests = range(6).map(() => loop(range(12).sort(() => random() - 0.5)));
    const simulation = new Simulation(schema);
    const job = inTransaction([prizes, ...winners.map(author)]);
    simulation.run(job, { connection: 99, pause: 2 });
    simulation.now -= 2.3 * job.length;
    simulation.runConcurrently(requests, { pool: 4, random });
    expect(simulation.titles(), `seed ${seed}`).toContain('high prizes.winner_id -> authors.id 4');
  }
});
