import { expect, test } from 'vitest';
import { adminUrl } from '../../support/database.js';
import { check } from '../support.js';
import { expectOwnLine, folder, labelled, only, staged } from './support.js';

const cwd = folder('rack');
const LABELS = ['in_app', 'in_thread', 'in_started', 'in_early', 'in_fiber', 'in_enumerator', 'in_pool', 'in_body'];

const SERVERS = ['puma', 'webrick', 'rack-test', 'an unknown server'];

test.each(SERVERS)(
  'follows each request of a Rack app under %s into threads, fibers, a pool and the body',
  async (server) => {
    const { code, log, report } = await check(['ruby', 'serve.rb', server], { cwd, env: { SHOP_URL: adminUrl() } });
    expect([code, report.notices]).toEqual([0, []]);
    const requests = (label) =>
      labelled(log, label)
        .map(({ request }) => request)
        .sort();
    expect(new Set(requests('in_app').filter(Boolean)).size).toBe(2);
    for (const label of LABELS) {
      expect(requests(label), label).toEqual(requests('in_app'));
      expectOwnLine(log, label, cwd);
    }
    expect(only(log, 'in_sinatra').route).toBe('GET /shelves/:id');
    expect(requests('in_app')).not.toContain(only(log, 'in_sinatra').request);
    expect(only(log, 'afterwards').request).toBeUndefined();
  },
);

test.each(SERVERS)('tells the end of each request under %s, after its body', async (server) => {
  const { sent, endOf, ends } = await staged(cwd, ['ruby', 'serve.rb', server]);
  const statements = [...sent('in_body', 2), ...sent('in_missing'), ...sent('in_sinatra')];
  expect(statements.map((statement) => endOf(statement).failed)).toEqual([false, false, true, false]);
  expect(ends).toHaveLength(4);
});
