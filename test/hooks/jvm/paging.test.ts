import { join } from 'node:path';
import { expect, test } from 'vitest';
import { buildJava } from '../../corpus/hibernate/build.js';
import { createDatabase } from '../../support/database.js';
import { check, lineAt } from '../support.js';

const folder = join(import.meta.dirname, 'paging');

const SCHEMA = `
  create table posts (id bigint primary key, title text);
  create table tags (post_id bigint references posts, tags text, primary key (post_id, tags));
  insert into posts select n, 'Post' from generate_series(1, 8) n;
  insert into tags select id, 'tag' || n from posts, generate_series(1, 2) n`;

async function run(project, profile, more) {
  const sources = [join(folder, 'src/paging/Blog.java')];
  const { args } = await buildJava(join(import.meta.dirname, '../../corpus', project), { profile, sources });
  const { host, pathname, username, password } = new URL(await createDatabase(SCHEMA));
  const env = { APP_JDBC_URL: `jdbc:postgresql://${host}${pathname}?user=${username}&password=${password}` };
  const result = await check(['java', ...args.slice(0, -1), 'paging.Blog'], { cwd: folder, env: { ...env, ...more } });
  // The fault, the same join with no page, and both cures give one page.
  expect(result.stdout.match(/^page .*/gm)).toEqual(Array(4).fill('page 4[tag1, tag2] 5[tag1, tag2] 6[tag1, tag2]'));
  return result;
}

test.each([
  ['5.6', 'hibernate', 'hibernate5', {}],
  ['6', 'spring', '', {}],
  ['7', 'hibernate', 'hibernate7', { IN_MEMORY: '1' }],
])('Hibernate %s pages one query in memory, which fails the build', async (_version, project, profile, env) => {
  const { code, report } = await run(project, profile, env);
  expect(report.findings).toMatchObject([
    { rule: 'paged-in-memory', confidence: 'high', table: 'posts', statements: 1 },
  ]);
  expect(lineAt(report.findings[0].source, folder)).toContain('// the page');
  expect(report.findings[0].cure.options[1].code).toContain('select p.id from Post p');
  expect(code).toBe(1);
});

test('Hibernate 7.4 pages in SQL by default, which is no finding', async () => {
  const { report, log } = await run('hibernate', 'hibernate7', {});
  expect(log.map(({ shape }) => shape)).toContainEqual(expect.stringMatching(/fetch first.* join tags/));
  expect(report.findings).toEqual([]);
});
