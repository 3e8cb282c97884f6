// The oldest and the newest Python that the hook claims, from conda-forge. HOOK_PYTHON runs the other files on any.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { installOnce, tool } from '../../corpus/install.js';
import { testCallPaths } from './call-paths.js';
import { hooked, recorded } from './support.js';

const here = import.meta.dirname;

describe.each(['3.8', '3.14'])('Python %s', (version) => {
  const [folder, requirements] = [`.cache/python-${version}`, `requirements-${version}.txt`];
  const interpreter = join(here, folder, 'bin', 'python');

  beforeAll(() =>
    installOnce(here, [requirements], folder, async () => {
      const prefix = join(here, folder);
      rmSync(prefix, { recursive: true, force: true });
      await tool(here, 'micromamba', [
        'create',
        '-q',
        '-y',
        '-p',
        prefix,
        '-c',
        'conda-forge',
        `python=${version}`,
        'pip',
      ]);
      await tool(here, interpreter, ['-m', 'pip', 'install', '--quiet', '--no-compile', '-r', requirements]);
    }),
  );

  testCallPaths(interpreter);

  test("Django's runner, in parallel", async () => {
    const run = await hooked('site', ['manage.py', 'test', '--noinput', '--parallel', '2'], { interpreter });
    expect(run.stderr).toMatch(/^Ran 6 tests.*\n\nOK$/m);
    expect(run.notes).toEqual([]);
    for (const label of ['shelf', 'template', 'field', 'aget'])
      expect(run.from(`at:${label}`).filter(({ route }) => route).length, label).toBeGreaterThanOrEqual(4);
  });

  test('psycopg2, whose C types the hook changes', async () => {
    const script = `import os, psycopg2
connection = psycopg2.connect(os.environ["APP_URL"])
connection.cursor().execute("select 1 AS by_psycopg2")
print(f":{connection.info.port}/" in os.environ["APP_URL"])`;
    const run = await recorded('paths', ['-c', script], { interpreter });
    expect([run.stdout, run.sent('by_psycopg2')[0].library]).toEqual(['True\n', 'sql']);
  });

  if (version === '3.14') {
    test("Django's own tasks, and graphql-core 3.3", async () => {
      const run = await recorded('paths', ['newest.py'], { interpreter });
      expect(run.stdout).toBe('None\n');
      expect(run.endOf(run.sent('in_task')[0])).toMatchObject({ kind: 'job', name: '__main__.digest', failed: false });
      const [, last] = run.sent('lazily', 2);
      expect(run.endOf(last)).toMatchObject({ kind: 'graphql', name: 'Shelf', failed: false });
      expect(last.places.slice(2)).toEqual([['return rows()  # at:pages'], ['return [{}, {}]  # at:books', 'loop']]);
    });
  }
});
