// An app with a `query()` helper under its DAOs, as hooked traffic with no database.

import { from, request } from '../by-call-site/hooked.js';
import { author, books, SCHEMA } from '../support/library.js';
import { query, Simulation } from '../support/simulation.js';

export const HELPER = 'db.py:2 query';

export const reviews = (bookId, count = 1) =>
  query(
    'SELECT id, book_id FROM reviews WHERE book_id = $1',
    [bookId],
    Array.from({ length: count }, (_, at) => ({ id: bookId * 100 + at, book_id: bookId })),
  );

/** A view that lists books on `line`, and looks up each one's author on the next, through a DAO. */
export const listing = (view, line, authorIds) => [
  from([HELPER, 'dao.py:10 find_books', `views.py:${line} ${view}`], books(authorIds)),
  ...authorIds.map((id) => from([HELPER, 'dao.py:20 find_author', `views.py:${line + 1} ${view} loop`], author(id))),
];

/** Plays requests and tests to a collector, each with its end. */
export class App {
  #units = 0;

  constructor(policy = {}) {
    this.simulation = new Simulation(SCHEMA, policy);
    this.collector = this.simulation.collector;
  }

  request(route, statements, { failed = false, ...more } = {}) {
    const id = ++this.#units;
    this.simulation.run(request(id, statements, { route, ...more }));
    this.collector.event({ kind: 'unit-ended', id: `p/${id}`, unitKind: 'request', name: route, failed });
    return this;
  }

  /** `work` is given the context to pass on to its requests. */
  test(name, work, { failed = false } = {}) {
    const id = `p/${++this.#units}`;
    work({ test: { id, name } });
    this.collector.event({ kind: 'unit-ended', id, unitKind: 'test', name, failed });
    return this;
  }

  report() {
    return this.simulation.report();
  }
}
