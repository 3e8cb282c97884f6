const { list, pool, select, server, startWorker } = require('./shop.ts');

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
    jest.useFakeTimers({ doNotFake: ['nextTick'] });
    await list();
    await worker();
    await pool.query('SELECT 1 AS "is-in-test"');
    jest.useRealTimers();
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
