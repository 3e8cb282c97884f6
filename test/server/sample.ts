// Made-up views, for the states that real traffic reaches only slowly or not at will.
import { RULE_IDS } from '../../src/rules/finding.js';

export const columns = (table, column, key = 'primary') => ({ schema: 'public', table, columns: [column], key });

export const link = (from, to, basis = 'foreign-key') => ({ from: [from], to, basis });

export const step = (table, executions, fedBy = undefined, nested = []) => ({
  shapeId: table,
  sql: `SELECT * FROM ${table}${fedBy ? ` WHERE ${fedBy.to.columns[0]} = $1` : ''}`,
  table,
  executions,
  rows: 40,
  timeMs: executions * 0.7,
  link: fedBy,
  nested,
});

export function finding(changes = {}, evidence = {}) {
  const whole = wholeFinding(changes, evidence);
  return { ...whole, sites: [{ ...whole, id: `${whole.id}-0` }] };
}

const wholeFinding = (changes, evidence) => ({
  id: 'f1',
  rule: 'n-plus-one',
  form: 'to-one',
  confidence: 'high',
  schema: 'public',
  table: 'authors',
  statements: 40,
  occurrences: 1,
  traits: [],
  title: 'books.author_id -> authors.id',
  message: '1 query returned 40 books, then 40 queries fetched their authors',
  evidence: {
    chain: [
      step('books', 1),
      step('authors', 40, link(columns('books', 'author_id', 'unindexed'), columns('authors', 'id'))),
    ],
    nested: [],
    joins: [],
    repeats: 0,
    reasons: ['Every value came from books.author_id.'],
    unitId: 'u1',
    ...evidence,
  },
  cost: { statements: 39, roundTrips: 39, rows: 0, bytes: 2048, timeMs: 27, projectedMs: 66, rttMs: 1 },
  cure: {
    orm: 'sql',
    summary: 'Load them together.',
    options: [{ title: 'Join', language: 'sql', code: 'SELECT * FROM books JOIN authors ON authors.id = author_id' }],
    edits: [],
    safety: 'advice',
    guessed: false,
  },
  routes: ['/books'],
  scopes: [],
  origin: 'app',
  ...changes,
});

export const report = (changes = {}) => ({
  version: 1,
  databases: [],
  complete: true,
  totals: { statements: 41, roundTrips: 41, rows: 80, bytes: 4096, dropped: 0, timeMs: 29 },
  findings: [finding()],
  ignored: [],
  rules: RULE_IDS.map((rule) => ({ rule, state: 'ran', findings: rule === 'n-plus-one' ? 1 : 0 })),
  notices: [],
  orm: 'sql',
  coverage: { tables: [], reruns: [] },
  routes: [],
  scopes: [],
  ...changes,
});

/** A source whose `state` a test may change, and which lists the `calls` that it got. */
export function sampleSource(initial = {}) {
  const state = { report: report(), units: [], log: [], shapes: [], breakdown: [], scopes: 0, ...initial };
  const calls = [];
  const listeners = new Set<() => void>();
  const paged = (name) => async (query) => {
    calls.push([name, query]);
    return { total: state[name].length, items: state[name].slice(query.offset, query.offset + query.limit) };
  };
  return {
    state,
    calls,
    listeners,
    change(changes = {}) {
      Object.assign(state, changes);
      for (const listener of listeners) listener();
    },
    report: async () => state.report,
    units: paged('units'),
    log: paged('log'),
    shapes: paged('shapes'),
    breakdown: paged('breakdown'),
    unit: async (id) => state.units.find((unit) => unit.id === id),
    activity: async () => ({ start: 0, statements: [41] }),
    why: async (text) => state.repeats && { ...state.repeats, text },
    async reset() {
      calls.push(['reset']);
    },
    async forgetBefore() {
      calls.push(['forgetBefore']);
    },
    lastRun: async () => undefined,
    async openScope(request) {
      calls.push(['openScope', request]);
      return state.scopes++ < 2 ? `s${state.scopes}` : undefined;
    },
    closeScope: async (id) => (id === 's1' ? { id, statements: 3, findings: [] } : undefined),
    onChange(listener) {
      listeners.add(listener);
      return () => listeners.delete(listener);
    },
  };
}
