import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { load, pool, url } from './common.mjs';

const { createPostgresBackend, Queue, setDefaultBackendFactory, Worker } = await load('bullmq');
setDefaultBackendFactory(createPostgresBackend);
const connection = { connectionString: url, migrate: true };

async function work(name, processor) {
  const queue = new Queue(name, { connection });
  await queue.add('for-hush', {});
  const worker = new Worker(name, processor, { connection });
  await once(worker, 'completed');
  await Promise.all([worker.close(), queue.close()]);
}

await work('mail', async () => void (await pool.query('SELECT 1 AS "is-bullmq"')));
await work('images', fileURLToPath(new URL('bullmq-sandboxed.mjs', import.meta.url)));
