// An app with a `query()` helper under its DAOs, as hooked traffic with no database.

import { knownPlacesOf } from '../../src/gate/baseline/known-places.js';
import { judge } from '../../src/gate/budget/judge.js';
import { loadSettings } from '../../src/gate/config/settings.js';
import { from, request } from '../by-call-site/hooked.js';
import { author, books, SCHEMA } from '../support/library.js';
import { query, Simulation } from '../support/simulation.js';

const defaults = await loadSettings({});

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

  request(route, statements, { failed = false, redirected = false, ...more } = {}) {
    const id = ++this.#units;
    this.simulation.run(request(id, statements, { route, ...more }));
    this.collector.event({ kind: 'unit-ended', id: `p/${id}`, unitKind: 'request', name: route, failed, redirected });
    return this;
  }

  /** `work` is given the context to pass on to its requests. */
  test(name, work, { failed = false } = {}) {
    const id = `p/${++this.#units}`;
    work({ test: { id, name } });
    this.collector.event({ kind: 'unit-ended', id, unitKind: 'test', name, failed });
    return this;
  }

  /** The report with its verdict. */
  judged({ baseline, update = false, ...settings } = {}) {
    const report = this.report();
    const file = { file: 'pgsleuth.baseline.json', content: baseline, update };
    const { verdict, newBaseline } = judge(report, { ...defaults, ...settings }, file, { whenEmpty: 'Nothing.' });
    return { ...report, verdict, newBaseline };
  }

  accepted() {
    return this.judged({ update: true }).newBaseline;
  }

  report() {
    return this.simulation.report();
  }
}

/** Judges what `work` does with a new app against a baseline. */
export function against(baseline, work, settings = {}) {
  const app = new App({ knownPlaces: knownPlacesOf(baseline) });
  // So that there is hooked work in every run.
  work(app.request('GET /status', [query('SELECT count(*) FROM reviews', [], [{ count: 1 }])]));
  return app.judged({ baseline, ...settings });
}
