import { expect, test } from 'vitest';
import { isMinor } from '../../src/places/rank.js';
import { author, authors, book, books, SCHEMA } from '../support/library.js';
import { query, range, Simulation, seeded } from '../support/simulation.js';
import { heading, print } from './measure.js';

const RUNS = 3_000;
const JOINED = 'SELECT b.id, b.author_id, a.id AS aid, a.name FROM books b JOIN authors a ON a.id = b.author_id';

/** Fifty clean, untagged requests at their most misleading: every list holds exactly the keys that the others look up. */
function cleanCrowd(seed) {
  const random = seeded(seed);
  const pick = (options) => options[Math.floor(random() * options.length)];
  const keys = pick([3, 5, 8, 12, 20]);
  const ids = range(keys * pick([1, 1, 3]), 0).map((row) => 1 + (row % keys));
  const pinned = pick([true, false]);
  const wrapped = pinned && pick([true, false]);
  const inTurn = pick([true, false]);
  const first = (statement) => (wrapped ? [query('BEGIN'), statement, query('COMMIT')] : [statement]);
  const lists = [
    () => first(books(ids)),
    () => [...first(books(ids)), authors(ids)],
    () =>
      first(
        query(
          JOINED,
          [],
          ids.map((id, row) => ({ id: 1000 + row, author_id: id, aid: id, name: `A${id}` })),
        ),
      ),
  ];
  const details = [
    (id) => first(author(id)),
    (id) => [...first(book(50 + id, id)), author(id)],
    (id) => [
      ...first(author(id)),
      query(
        'SELECT id, author_id FROM books WHERE author_id = $1',
        [id],
        range(2, 3 * id).map((own) => ({ id: own, author_id: id })),
      ),
    ],
  ];
  const mix = [pick(lists), ...range(pick([1, 2, 4, 9])).map(() => pick(details))];
  const requests = range(50, 0).map((at) => mix[at % mix.length](inTurn ? 1 + (at % keys) : pick(ids)));
  const pool = { pool: pick([4, 10, 20]), pinned, inFlight: pick([8, 50]), think: pick([0.1, 2, 20]), random };
  const simulation = new Simulation(SCHEMA);
  const before = simulation.report().totals.statements;
  const { totals, findings } = simulation.runConcurrently(requests, pool).report();
  expect(totals.statements - before).toBe(requests.flat().length);
  return findings.filter((it) => !isMinor(it));
}

test('how often the worst clean traffic misleads the rules', () => {
  const runs = range(RUNS).map(cleanCrowd);
  const high = runs.filter((findings) => findings.some(({ confidence }) => confidence === 'high')).length;
  heading('Simulated clean crowds', 'With a high finding', 'With only a medium one');
  print(RUNS, high, runs.filter((findings) => findings.length > 0).length - high);
});
