import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { pgsleuth, scratch } from '../support/cli.js';
import { createDatabase } from '../support/database.js';
import { buildHibernate } from './hibernate/build.js';
import type { Command } from './program.js';

describe('a Hibernate program under pgsleuth check', () => {
  let program: Command;

  beforeAll(async () => {
    program = await buildHibernate(7);
  });

  /** The program knows of the database only what `check` puts in its environment. */
  async function check(name: string, ...options: string[]) {
    const cwd = scratch();
    const args = ['check', '--upstream', await createDatabase(), '--json', 'report.json', ...options];
    const { code, stdout, stderr } = await pgsleuth([...args, '--', program.command, ...program.args, name], { cwd });
    const output = stdout + stderr;
    expect(stdout, output).toMatch(/^done$/m);
    return { code, output, report: JSON.parse(readFileSync(join(cwd, 'report.json'), 'utf8')) };
  }

  test('fails with a lazy association on a natural key', async () => {
    const { code, output, report } = await check('natural-key');
    expect(code, output).toBe(1);
    expect(report.findings).toMatchObject([
      { rule: 'eager-non-pk-join', confidence: 'high', table: 'customers', statements: 8, cure: { orm: 'hibernate' } },
    ]);
    expect(output).toContain('eager-non-pk-join');
    expect(output).toContain('orders.customer_code -> customers.code');
  });

  test('passes with the same association on the primary key', async () => {
    const { code, output, report } = await check('natural-key-primary-key');
    expect(code, output).toBe(0);
    expect(report).toMatchObject({ complete: true, findings: [] });
  });

  // The fault is only ever medium, so the corpus, which forbids high findings alone, cannot tell that this cure works.
  test('passes --fail-on medium once orphans are deleted in a JDBC batch', async () => {
    const { code, output } = await check('orphan-removal-jdbc-batch', '--fail-on', 'medium');
    expect(code, output).toBe(0);
  });
});
