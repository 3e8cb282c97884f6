import { afterAll, afterEach, beforeAll, beforeEach, describe, test, vi } from 'vitest';
import { findBook, list, pool, select, server, startWorker } from './shop.ts';

let turns = 0;

describe('shop', () => {
  let worker;
  beforeAll(async () => {
    await select('before-all');
    worker = startWorker();
    await new Promise((done) => server.listen(0, '127.0.0.1', done));
  });
  beforeEach(() => select('before-each'));
  afterEach(() => select('after-each'));
  afterAll(async () => {
    server.close().closeAllConnections();
    await pool.end();
  });

  test('lists', async () => {
    vi.useFakeTimers();
    await list();
    await worker();
    await pool.query('SELECT 1 AS "is-in-test"');
    vi.useRealTimers();
  });

  test('repeats', { repeats: 3 }, () => findBook(++turns));

  test('retries', { retry: 1 }, async ({ task }) => {
    await select('retried');
    if (task.result.retryCount === 0) throw new Error('Not yet.');
  });

  test('skips', async ({ skip }) => {
    await select('skipped');
    skip();
  });

  describe.each([{ user: 'private' }])('as $user', () => {
    test.each(['postgres://me:private@db/x'])('resets %s', () => select('each'));
  });

  describe('at once', () => {
    for (const name of ['left', 'right']) {
      test.concurrent(`serves ${name}`, async () => {
        for (let turn = 0; turn < 3; turn++) await select(name);
        await fetch(`http://127.0.0.1:${server.address().port}/${name}`);
      });
    }
  });
});
