import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { check } from '../support.js';
import { RUNTIMES } from './runtimes.js';
import { createBlog, driving, installLaravel, laravelVariables, loopsIn, modelsOf, useCopies } from './support.js';

const copy = useCopies();

describe.each(RUNTIMES)('Laravel on %s', (_name, install) => {
  let php: string;
  let phpunit: string;
  let cwd: string;

  beforeAll(async () => {
    const runtime = await install();
    ({ php, phpunit } = runtime);
    cwd = copy('laravel');
    await installLaravel(cwd, runtime.libraries);
    // Nothing but this file names the database.
    const lines = Object.entries(laravelVariables(await createBlog())).map(([name, value]) => `${name}=${value}\n`);
    writeFileSync(join(cwd, '.env'), lines.join(''));
  });

  test('under `artisan serve`, each loop has its line and its route or job', async () => {
    const paths = ['/blogs/travel/posts', '/eager', '/threads', '/digest', '/report', '/robots.txt'];
    const command = await driving([php, 'artisan', 'serve', '--port', 'PORT'], paths);
    const { report, stdout, stderr, log } = await check(command, { cwd });
    expect(stdout.match(/^\/\S+ \d+/gm), stdout + stderr).toEqual(paths.map((path) => `${path} 200`));
    expect(loopsIn(report, cwd)).toEqual([
      'bare: app, GET /report',
      'byline: app, GET /threads',
      'replies: app, GET /threads',
      'tags: app, job App\\SendDigest',
      'writers: app, GET /blogs/{blog}/posts',
    ]);
    expect(report.notices).toEqual([]);
    expect(JSON.stringify(log)).not.toMatch(/deallocate/i);
  });

  test('an Artisan command is a unit', async () => {
    const { report } = await check([php, 'artisan', 'posts:export'], { cwd });
    expect(loopsIn(report, cwd)).toEqual(['counts: app, command posts:export']);
  });

  test("a worker's jobs are units, and its own polling and bookkeeping are no loop", async () => {
    const script = '"$0" artisan digests:queue && "$0" artisan queue:work database --force --stop-when-empty --sleep=0';
    const { report, stdout } = await check(['sh', '-c', script, php], { cwd });
    expect(loopsIn(report, cwd), stdout).toEqual([
      'queueing: app, command digests:queue',
      'tags: app, job App\\SendDigest',
    ]);
    expect(report.findings).toHaveLength(2);
  });

  test("a test's set-up and factories are not the app's, and its request is", async () => {
    const { report, stdout } = await check([php, phpunit, '--do-not-cache-result', 'tests/BlogTest.php'], { cwd });
    expect(stdout).toMatch(/^OK/m);
    expect(loopsIn(report, cwd)).toEqual([
      'factory: setup, ',
      'fixture: setup, ',
      'writers: app, GET /blogs/{blog}/posts',
    ]);
  });

  test('relations are learned as the app uses them', async () => {
    const { models, notes, stdout } = await modelsOf([php, 'relations.php'], cwd);
    expect([stdout, notes]).toEqual(['', []]);
    expect(models['App\\Post']).toMatchObject({ table: 'posts', file: join(cwd, 'app/Post.php'), line: 5 });
    const to = (name, kind, target, column, targetColumn, more = {}) => ({
      name,
      kind,
      target: `App\\${target}`,
      columns: [column],
      targetColumns: [targetColumn],
      ...more,
    });
    const through = (table, column, targetColumn) => ({
      through: { table, columns: [column], targetColumns: [targetColumn] },
    });
    expect(models['App\\Post'].associations).toEqual([
      to('tags', 'many-to-many', 'Tag', 'id', 'id', through('post_tag', 'post_id', 'tag_id')),
      to('replies', 'to-many', 'Comment', 'id', 'post_id'),
      to('newestReplies', 'to-many', 'Comment', 'id', 'post_id', { scoped: true }),
      to('writer', 'to-one', 'Author', 'author_id', 'id'),
    ]);
    expect(models['App\\Author'].associations).toEqual([
      to('post', 'to-one', 'Post', 'id', 'author_id'),
      to('comments', 'to-many', 'Comment', 'id', 'post_id', through('posts', 'author_id', 'id')),
      to('labels', 'to-many', 'Tag', 'id', 'owner_id', { typeColumn: 'owner_type' }),
    ]);
    expect(models['App\\Tag'].associations).toEqual([
      { name: 'owner', kind: 'generic', columns: ['owner_id'], targetColumns: [], typeColumn: 'owner_type' },
    ]);
  });
});
