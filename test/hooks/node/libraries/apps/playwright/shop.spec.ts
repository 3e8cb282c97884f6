import { test as base, expect } from '@playwright/test';
import { Pool } from 'pg';

const test = base.extend<{ pool: Pool }>({
  async pool({ baseURL: _ }, use) {
    const pool = new Pool({ connectionString: process.env.APP_DATABASE });
    await pool.query('SELECT 1 AS "is-fixture"');
    await use(pool);
    await pool.end();
  },
});

for (const id of ['hush']) {
  test(`shows ${id}`, async ({ pool, request }) => {
    await expect(await request.get(`/books/${id}`)).toBeOK();
    await pool.query('SELECT 1 AS "is-in-test"');
  });
}
