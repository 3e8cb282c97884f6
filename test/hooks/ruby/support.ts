import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'vitest';
import { createDatabase } from '../../support/database.js';
import { play } from '../conformance/play.js';
import { builtHooks, hookVariables, lineAt } from '../support.js';

export const folder = (name: string) => join(import.meta.dirname, name);

export const hooked = (env = {}) => ({ ...env, ...hookVariables(builtHooks, env) });

/** The contexts of the statements that select a column of this name. The programs label their statements so. */
export const labelled = (log, label: string) =>
  log.filter(({ shape }) => new RegExp(` AS ${label}\\b`, 'i').test(shape)).map(({ context }) => context);

/** The context of the one such statement. */
export function only(log, label: string) {
  const found = labelled(log, label);
  expect(found, label).toHaveLength(1);
  return found[0];
}

export function expectOwnLine(log, label: string, cwd: string) {
  const contexts = labelled(log, label);
  expect(contexts.length, label).toBeGreaterThan(0);
  for (const context of contexts) expect(context?.source && lineAt(context.source, cwd), label).toContain(label);
}

/** A copy of the Rails app, since it writes caches and a lock file, and a new database for it. */
export async function newShop(more = {}) {
  const cwd = mkdtempSync(join(tmpdir(), 'pgsleuth-shop-'));
  cpSync(folder('shop'), cwd, { recursive: true });
  const env = { SHOP_URL: await createDatabase(), RAILS_ENV: 'test', ...more };
  return { cwd, env, remove: () => rmSync(cwd, { recursive: true, force: true }) };
}

/** Runs a command on the conformance suite's stage, which records what the hook sends. */
export async function staged(cwd: string, command: string[], env = {}) {
  const database = await createDatabase('CREATE TABLE books (id int PRIMARY KEY); INSERT INTO books VALUES (1)');
  const shell = ['sh', '-c', 'SHOP_URL=$APP_URL exec "$@"', 'sh'];
  return play({ cwd, env, command: () => [...shell, ...command] }, database, 'any', { mayFail: true });
}
