import { expect, test } from 'vitest';
import { renderAnnotations } from '../../src/formats/annotations.js';
import { renderJunit } from '../../src/formats/junit.js';
import { renderMarkdown } from '../../src/formats/markdown.js';
import { renderSarif } from '../../src/formats/sarif.js';
import { styleFor } from '../../src/formats/style.js';
import { renderTerminal } from '../../src/formats/terminal.js';
import { from } from '../by-call-site/hooked.js';
import { App, against, listing, reviews } from '../places/app.js';
import { scratch } from '../support/cli.js';
import { author, books } from '../support/library.js';
import { range } from '../support/simulation.js';

const index = (app) => app.request('GET /books', listing('index', 5, range(30)), { library: 'sql' });
const feed = (app, rows) => app.request('GET /feed', listing('feed', 30, range(rows)), { library: 'django' });
const baseline = index(new App()).accepted();

test('a new read that ran twice fails against a baseline, and only there', () => {
  expect(feed(new App(), 2).judged().verdict.exitCode).toBe(0);
  const { verdict } = against(baseline, (app) => feed(index(app), 2));
  expect(verdict).toMatchObject({ exitCode: 1, failingPlaces: [{ why: 'new-place' }] });
  const both = feed(index(new App()), 2).accepted();
  expect(against(both, (app) => feed(index(app), 2)).verdict.exitCode).toBe(0);
  expect(against(baseline, (app) => feed(app, 2), { failOn: 'none' }).verdict.exitCode).toBe(0);
});

test('a medium finding of the wire alone does not', () => {
  const { verdict, findings } = against(baseline, (app) =>
    index(app).simulation.run([books([1, 2]), reviews(1000), reviews(1001)]),
  );
  expect([findings.map(({ confidence }) => confidence), verdict.exitCode]).toEqual([['high', 'medium'], 0]);
});

test('nor does a read that ran twice against a baseline that could not have held it', () => {
  const { verdict } = against({ ...baseline, olderFormat: 2 }, (app) => feed(index(app), 2));
  expect(verdict).toMatchObject({ exitCode: 0, warnings: [expect.stringContaining('a new loop of two rows')] });
});

test('every output shows the failing place with its own cure, and not the accepted one', () => {
  const report = against(baseline, (app) => feed(index(app), 3));
  const sarif = JSON.parse(renderSarif(report, scratch(), '1.0.0')).runs[0].results;
  expect(sarif.map((it) => [it.level, it.locations[0].physicalLocation.region.startLine])).toEqual([['error', 31]]);
  const [failure] = /<failure.*<\/failure>/s.exec(renderJunit(report));
  const terminal = renderTerminal(report, styleFor({}, {}));
  for (const text of [terminal, renderMarkdown(report), renderAnnotations(report, scratch()), failure]) {
    expect(text).toContain('dao.py:20, in the loop at views.py:31');
    expect(text).not.toMatch(/views\.py:6|GET \/books/);
  }
  expect(terminal).toMatch(/known, in a new place.*waste +2 statements.*select_related/s);
  expect(report.verdict.failures[0].failingSites).toMatchObject([{ cure: { orm: 'django' } }]);
});

test('a known loop that is newly run 50 times fails', () => {
  const service = (callers) => [71, 12, 43, 94, 25].map((id) => from(['service.py:3 names loop', callers], author(id)));
  const known = new App().request('GET /names', service('views.py:8 names')).accepted();
  const again = range(50).flatMap((n) =>
    service('views.py:9 names loop').map((it) => ({ ...it, args: [it.args[0] + 100 * n] })),
  );
  const { verdict } = against(known, (app) => app.request('GET /names', again));
  expect(verdict).toMatchObject({ exitCode: 1, failingPlaces: [{ why: 'grown', was: 5 }] });
});

test('an entry of format 2 with no parent stands for its loops that now have one', () => {
  const [entry] = baseline.findings;
  const old = { ...entry, id: 'other', parent: undefined, sql: entry.sql.slice(-6), path: entry.path.slice(0, 1) };
  const stored = { ...baseline, olderFormat: 2, findings: [{ ...old, loop: undefined, partial: true }] };
  const run = (app) => feed(index(app), 9);
  expect(against(stored, run).verdict).toMatchObject({ exitCode: 0, fixed: [], notRun: [] });
  const { findings } = against(stored, run, { update: true }).newBaseline;
  expect(findings.map(({ path, partial }) => [path.at(-1), partial]).sort()).toEqual([
    ['views.py: feed', undefined],
    ['views.py: index', undefined],
  ]);
});
