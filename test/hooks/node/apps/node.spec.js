import { after, afterEach, before, beforeEach, describe, test } from 'node:test';

const { list, pool, select, server, startWorker } = await import(process.env.SHOP);

describe('shop', () => {
  let worker;
  before(async () => {
    await select('before-all');
    worker = startWorker();
    await new Promise((done) => server.listen(0, '127.0.0.1', done));
  });
  beforeEach(() => select('before-each'));
  afterEach(() => select('after-each'));
  after(async () => {
    server.close().closeAllConnections();
    await pool.end();
  });

  test('lists', async () => {
    await list();
    await worker();
    await pool.query('SELECT 1 AS "is-in-test"');
  });

  describe('at once', { concurrency: true }, () => {
    for (const name of ['left', 'right']) {
      test(`serves ${name}`, async () => {
        for (let turn = 0; turn < 3; turn++) await select(name);
        await fetch(`http://127.0.0.1:${server.address().port}/${name}`);
      });
    }
  });
});
