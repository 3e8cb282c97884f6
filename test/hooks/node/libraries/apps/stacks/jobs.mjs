import { load, loadDefault, pool, url } from './common.mjs';

const { runOnce, makeWorkerUtils } = await load('graphile-worker');
const utils = await makeWorkerUtils({ connectionString: url });
await utils.migrate();
for (const task of ['digest', 'digest', 'broken']) await utils.addJob(task, { to: 'hush' }, { maxAttempts: 1 });
await utils.release();
const taskList = {
  digest: async () => void (await pool.query('SELECT 1 AS "is-graphile"')),
  broken: () => pool.query('SELECT 1 / 0 AS "is-graphile-broken"'),
};
await runOnce({ connectionString: url, taskList, noHandleSignals: true });

const exported = await loadDefault('pg-boss');
const boss = await new (exported.PgBoss ?? exported)(url).start();
await boss.createQueue?.('greet');
for (const _ of [1, 2]) await boss.send('greet', { to: 'hush' });
let left = 2;
await new Promise((done) => {
  boss.work('greet', { pollingIntervalSeconds: 0.5, newJobCheckInterval: 100 }, async () => {
    await pool.query('SELECT 1 AS "is-boss"');
    if (--left === 0) setImmediate(done);
  });
});
await boss.stop({ destroy: true });
