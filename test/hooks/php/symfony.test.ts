import { beforeAll, describe, expect, test } from 'vitest';
import { check } from '../support.js';
import { RUNTIMES } from './runtimes.js';
import { createBlog, driving, loopsIn, modelsOf, useCopies } from './support.js';

const copy = useCopies();

describe.each(RUNTIMES)('Symfony and Doctrine on %s', (_name, install) => {
  let php: string;
  let options;
  beforeAll(async () => {
    ({ php } = await install());
    options = { cwd: copy('symfony'), env: { APP_URL: await createBlog() } };
  });

  test("each loop has its route, and its line in the app's code or in a Twig template", async () => {
    // The first request builds the container, and the others find it in the cache.
    const paths = ['/threads', '/blogs/travel/posts', '/threads'];
    const command = await driving([php, '-S', '127.0.0.1:PORT', '-t', 'public'], paths);
    const { report, stdout, stderr } = await check(command, options);
    expect(stdout.match(/^\/\S+ \d+/gm), stdout + stderr).toEqual(paths.map((path) => `${path} 200`));
    expect(loopsIn(report, options.cwd)).toEqual([
      'byline: app, GET /threads',
      'replies: app, GET /threads',
      'writers: app, GET /blogs/{blog}/posts',
    ]);
    expect(report.notices).toEqual([]);
  });

  test('a command, a message and a request within one process are units', async () => {
    const { report, stdout, stderr } = await check([php, 'console', 'posts:export'], options);
    expect(loopsIn(report, options.cwd), stdout + stderr).toEqual([
      'digest: app, job Digest',
      'tags: app, command posts:export',
      'writers: app, GET /blogs/{blog}/posts',
    ]);
  });

  test("the metadata's associations are sent", async () => {
    const { models, notes } = await modelsOf([php, 'console', 'posts:export'], options.cwd);
    const link = (columns, targetColumns) => ({ table: 'post_tag', columns, targetColumns });
    const byIds = { kind: 'many-to-many', columns: ['id'], targetColumns: ['id'] };
    expect(notes).toEqual([]);
    expect(models['App\\Author']).toMatchObject({ table: 'authors', fields: { id: 'id', name: 'name' } });
    expect(models['App\\Post'].associations).toEqual([
      { name: 'writer', kind: 'to-one', target: 'App\\Author', columns: ['author_id'], targetColumns: ['id'] },
      {
        name: 'replies',
        kind: 'to-many',
        target: 'App\\Comment',
        columns: ['id'],
        targetColumns: ['post_id'],
        scoped: true,
      },
      { name: 'tags', target: 'App\\Tag', ...byIds, through: link(['post_id'], ['tag_id']) },
    ]);
    expect(models['App\\Tag'].associations).toEqual([
      { name: 'posts', target: 'App\\Post', ...byIds, through: link(['tag_id'], ['post_id']) },
    ]);
  });
});
