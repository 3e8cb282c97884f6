// Small made-up reports, for the parts of the gate that are pure functions of one.
import { entryKey } from '../../src/gate/baseline/baseline.js';
import { withCurrentNames } from '../../src/gate/baseline/names.js';
import { Reach } from '../../src/gate/baseline/reach.js';
import { judge } from '../../src/gate/budget/judge.js';
import { loadSettings } from '../../src/gate/config/settings.js';

const defaults = await loadSettings({});

const usage = (figures = {}) => ({ statements: 0, roundTrips: 0, rows: 0, bytes: 0, findings: {}, ...figures });

export const group = (units, peak = {}, label = '') => ({
  units,
  total: usage(peak),
  peak: usage(peak),
  peakUnits: { statements: label, roundTrips: label, rows: label, bytes: label },
});

export const route = (name, peak) => ({ route: name, ...group(1, peak) });

export const scope = (name, figures, overlapped = false) => ({
  name,
  runs: 1,
  peak: usage(figures),
  tableWork: usage({ statements: 1, ...figures }),
  overlapped,
});

export const site = (changes = {}) => ({
  parent: { shapeId: 'p', sql: 'SELECT id, author_id FROM books', table: 'books' },
  spelling: 'aaaaaabbbbbb',
  confidence: 'high',
  statements: 40,
  occurrences: 1,
  largestRun: 40,
  saved: { statements: 39, roundTrips: 39, rows: 0, bytes: 0, timeMs: 31 },
  routes: [],
  scopes: [],
  ...changes,
});

/** Each site has the finding's own fields, but for those that it sets. */
export function finding(id, { sites, ...changes } = {}) {
  const whole = wholeFinding(id, changes);
  const { routes, scopes, confidence } = whole;
  const places = sites ?? [site({ routes, scopes, confidence })];
  return { ...whole, sites: places.map((it, at) => ({ ...whole, id: `${id}-${at}`, ...it })) };
}

const wholeFinding = (id, changes) => ({
  id,
  rule: 'n-plus-one',
  form: 'to-one',
  confidence: 'high',
  schema: 'public',
  table: 'authors',
  statements: 40,
  occurrences: 1,
  traits: [],
  title: `books.${id}_id -> authors.id`,
  message: '1 query returned 40 books, then 40 queries fetched their authors, 31 ms; one query would do',
  evidence: {
    chain: [
      { sql: 'SELECT id, author_id FROM books', executions: 1 },
      { sql: 'SELECT id, name FROM authors WHERE id = $1', executions: 40 },
    ],
    joins: [],
  },
  cost: { statements: 39, roundTrips: 39, rows: 0, bytes: 0, timeMs: 31, projectedMs: 70, rttMs: 1 },
  cure: {
    orm: 'sequelize',
    summary: 'Load the authors with the books.',
    options: [{ title: 'Join', language: 'js', code: 'Book.findAll({ include: Author });' }],
    edits: [],
    safety: 'advice',
    guessed: true,
  },
  routes: [],
  scopes: [],
  origin: 'app',
  fingerprint: id,
  ...changes,
});

export const report = (changes = {}) => ({
  version: 1,
  databases: [],
  complete: true,
  totals: { statements: 1200, roundTrips: 1100, rows: 5000, bytes: 250_000, dropped: 0 },
  findings: [],
  ignored: [],
  rules: [],
  notices: [],
  units: { declared: group(0), inferred: group(1) },
  routes: [],
  scopes: [],
  ...changes,
  coverage: {
    tables: ['books'],
    scopes: [],
    tests: [],
    routes: [],
    hooked: 1,
    unhooked: 0,
    reruns: [],
    ...changes.coverage,
  },
});

/** Stands in for analysis, which test/gone covers: unless a test says otherwise, whatever ran had the chance to show. */
function withReruns(given, baseline) {
  if (!baseline || given.coverage.reruns.length > 0) return given;
  const reach = new Reach({ ...given, rules: [] });
  const ran = withCurrentNames(baseline, given).findings.filter((entry) => reach.reached(entry));
  const reruns = ran.map((entry) => ({ place: entryKey(entry), outcome: 'tried' }));
  return { ...given, coverage: { ...given.coverage, reruns } };
}

/** The judged report, and the baseline that would be written. */
export function judged(changes, { baseline, update = false, prune, circumstances, ...settings } = {}) {
  const given = withReruns(report(changes), baseline);
  const { verdict, newBaseline } = judge(
    given,
    { ...defaults, ...settings },
    { file: 'pgsleuth.baseline.json', content: baseline, update, prune },
    { whenEmpty: 'Nothing was seen.', ...circumstances },
  );
  return { ...given, verdict, newBaseline };
}

export const accepting = (changes, settings = {}) => judged(changes, { update: true, ...settings }).newBaseline;
