import { expect, test } from 'vitest';
import { viewsOf } from '../../src/engine/views.js';
import { App, listing } from '../places/app.js';
import { range } from '../support/simulation.js';

const PAGE = { offset: 0, limit: 100 };
const because = (entry) => ({ ...entry, reason: 'It is known.' });

/** One finding with two places. The second place runs on two routes. */
const browse = (app) =>
  app
    .request('GET /books', listing('index', 5, range(6)))
    .request('GET /feed', listing('feed', 30, range(4)))
    .request('GET /feed.xml', listing('feed', 30, range(4)));

const change = ({ collector: { policies } }, policy) => policies.change({ ...policies.current, ...policy });

const listed = (findings) =>
  findings.map(({ statements, routes, cost, sites, reason }) => ({
    ...{ statements, routes, reason, saved: cost.statements },
    places: sites.map(({ id }) => id),
  }));

/** All that the views say of the findings. */
async function shown({ collector }) {
  const views = viewsOf(collector, false, () => []);
  const { findings, ignored, rules } = await views.report();
  const routes = await views.breakdown({ ...PAGE, of: 'routes', sort: 'statements' });
  return {
    findings: listed(findings),
    ignored: listed(ignored),
    rules: rules.map(({ state, findings }) => [state, findings]),
    routes: routes.items.map(({ name, wastedStatements }) => [name, wastedStatements]),
    units: (await views.units(PAGE)).items.map(({ label, findings }) => [label, findings.length]),
    log: (await views.log(PAGE)).items.map(({ placeId }) => placeId),
    why: (await views.why('authors')).repeats.map(({ outcome }) => outcome),
  };
}

test.each([
  ['an id', (id) => ({ ignore: [because({ id })] })],
  ['a rule and a table', () => ({ ignore: [because({ rule: 'n-plus-one', table: 'public.auth*' })] })],
  ['another table', () => ({ ignore: [because({ table: 'books' })] })],
  ['the routes of one place', () => ({ ignore: [because({ route: '/feed*' })] })],
  ['a file', () => ({ ignore: [because({ source: 'views.py' })] })],
  ['a rule that is switched off', () => ({ rules: { 'n-plus-one': { enabled: false } } })],
])('a config with %s that is saved later shows what it would have from the start', async (_, policyFor) => {
  const app = browse(new App({ why: '' }));
  const policy = policyFor(app.report().findings[0].id);
  const before = await shown(app);
  change(app, policy);
  expect(await shown(app)).toEqual(await shown(browse(new App({ why: '', ...policy }))));
  change(app, { ignore: [], rules: {} });
  expect(await shown(app)).toEqual(before);
});

test('an entry for only some of a place’s routes leaves it reported, and applies from the next Clear', () => {
  const app = browse(new App());
  change(app, { ignore: [because({ route: '/feed.xml' })] });
  expect(app.report().ignored).toEqual([]);
  app.collector.reset(0);
  const { findings, ignored } = browse(app).report();
  expect([findings[0].routes, ignored[0].routes]).toEqual([['GET /books', 'GET /feed'], ['GET /feed.xml']]);
});

test('a finding whose entry is removed comes back at once, and only once when it runs again', () => {
  const app = browse(new App({ ignore: [because({ table: 'authors' })] }));
  change(app, { ignore: [] });
  for (const { findings, ignored } of [app.report(), browse(app).report()]) {
    expect(ignored).toEqual([]);
    expect(findings.map(({ sites, reason }) => [sites.length, reason])).toEqual([[2, undefined]]);
  }
});
