import { afterAll, beforeAll } from 'vitest';
import { serve } from './cli.js';
import { adminUrl, createDatabase, withClient } from './database.js';

/**
 * Starts one `pgsleuth serve` for the test file, on a database with `schema`. The function returned runs `work` through
 * it with a `sql(text, ...values)` that gives rows, and returns the report on that work alone.
 */
export function useObserver(schema, args = []) {
  let proxy;
  let url;
  beforeAll(async () => {
    url = await createDatabase(schema);
    proxy = await serve(adminUrl(), args);
  });
  afterAll(() => proxy?.stop());

  async function observe(work) {
    await proxy.reset();
    await withClient(proxy.through(url), (client) =>
      work(async (text, ...values) => (await client.query(text, values)).rows),
    );
    return proxy.report();
  }
  return Object.assign(observe, {
    get: (path) => proxy.get(path),
    /** Each finding as `confidence rule/form table statements`. */
    findings: async (work) =>
      (await observe(work)).findings
        .map((it) => `${it.confidence} ${it.rule}/${it.form} ${it.table} ${it.statements}`)
        .sort(),
  });
}
