import { beforeAll, describe, expect, test } from 'vitest';
import { messagesOf } from './support.js';
import { JUNIT, perform, shown } from './works.js';

/** For each test, the lookups of one key that a fresh session sends, by table. */
const LOOKUPS = {
  collection: { parcels: 4 },
  savedByTheTest: { parcels: 5 },
  savedByTheApp: { parcels: 4 },
  fetchJoin: {},
  joinThatOnlyFilters: { parcels: 4 },
  entityGraph: {},
  toOne: { customers: 4 },
  toOneFetched: {},
  onlyIds: {},
  batched: {},
  find: { purchases: 4, parcels: 4 },
  findWithGraph: { purchases: 4 },
  ownObjects: {},
  graphql: { parcels: 4 },
};

function lookupsByTable(texts) {
  const counts = {};
  for (const sql of texts.filter((text) => /^select .* where [\w."]*id"? ?= ?\$1$/.test(text))) {
    const [, table] = / from "?(\w+)/.exec(sql);
    counts[table] = (counts[table] ?? 0) + 1;
  }
  return counts;
}

describe.each(['hibernate5', 'hibernate6', 'hibernate7'])('a test in one transaction, on %s', (hibernate) => {
  let played: Awaited<ReturnType<typeof perform>>;
  beforeAll(async () => {
    const classes = ['-c', 'sessions.SessionTests$Kept', '-c', 'sessions.SessionTests$Cleared'];
    played = await perform('sessions', [...JUNIT, ...classes], { profiles: `sessions,${hibernate}` });
    expect(played.stdout).toMatch(/ 30 tests successful/);
  });

  const inTest = (items, name) => items.filter((item) => item.test?.name === `sessions.SessionTests$${name}`);
  const messages = () => messagesOf(played);
  const loadsIn = (name) => inTest(messages(), name).filter(({ load }) => load);
  const sentIn = (name) => inTest(played.statements, name).map(({ sql }) => sql);
  const framesOf = ({ stack }) => messages().find((each) => each.stack === stack && each.frames).frames;

  test.each(Object.entries(LOOKUPS))('%s: the loads are the queries of a fresh session', (name, lookups) => {
    expect(lookupsByTable(sentIn(`Cleared.${name}`))).toEqual(lookups);
    expect(loadsIn(`Cleared.${name}`)).toEqual([]);
    expect(lookupsByTable(loadsIn(`Kept.${name}`).map(({ load }) => load.sql))).toEqual(lookups);
    expect(lookupsByTable(sentIn(`Kept.${name}`))).toEqual({});
  });

  test('loads have one call path and different keys, and a method reference is a loop of its caller', () => {
    const loads = loadsIn('Kept.toOne');
    expect(new Set(loads.map(({ stack }) => stack)).size).toBe(1);
    expect(new Set(loads.map(({ load }) => load.key)).size).toBe(4);
    const lines = [expect.stringMatching(/Customer::getName.* <loop>$/), 'reports.greet(""); <callback>'];
    expect(framesOf(loads[0]).map((frame) => shown(frame))).toEqual(lines);
    const real = inTest(played.statements, 'Cleared.toOne').find(({ sql }) => / from customers/.test(sql));
    expect(real.frames.map((frame) => shown(frame))).toEqual(lines);
  });

  test('eager loads cannot be observed, and the test is named', () => {
    expect(lookupsByTable(sentIn('Cleared.eager'))).toEqual({ customers: 4 });
    expect(played.notes).toEqual([{ runtime: 'jvm', kind: 'blind-test', detail: 'sessions.SessionTests$Kept.eager' }]);
  });

  test("the context's start and a fixture's delayed inserts are set-up, and the app's inserts are not", () => {
    expect(played.sent('in_context')[0].phase).toBe('setup');
    const inserts = inTest(played.statements, 'Kept.savedByTheApp').filter(({ sql }) => /^insert into purch/.test(sql));
    expect(inserts.map(({ phase }) => phase)).toEqual([...Array(4).fill('setup'), ...Array(3).fill(undefined)]);
  });

  test('what graphql-java loads by itself is at the query of its resolver', () => {
    const lookup = inTest(played.statements, 'Cleared.graphql').find(({ sql }) => / from parcels/.test(sql));
    expect(played.endOf(lookup)).toMatchObject({ kind: 'graphql', name: 'purchases', failed: false });
    expect(lookup.frames.map((frame) => shown(frame))).toEqual([expect.stringMatching(/createQuery.* <callback>$/)]);
  });
});
