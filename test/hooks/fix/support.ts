import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith } from '../../edits/support.js';
import { bin, launch, run } from '../../support/cli.js';
import { createDatabase } from '../../support/database.js';
import { python } from '../python/support.js';

export { install, python } from '../python/support.js';

/** A copy of a Django project with these files added, and a database of its own. */
export async function djangoProject(files) {
  const cwd = folderWith(files);
  cpSync(join(import.meta.dirname, 'project'), cwd, { recursive: true, force: false });
  const env = { APP_URL: await createDatabase(readFileSync(join(import.meta.dirname, 'schema.sql'), 'utf8')) };
  const start = (args, command) => launch(process.execPath, [bin, 'fix', ...args, '--', ...command], { cwd, env });
  return {
    ...{ cwd, env, start },
    /** Runs `fix` on a command that requests these paths. */
    fix: (paths, args = []) => start(args, [python, 'get.py', ...paths]).done,
    answers: async (paths) => (await run(python, ['get.py', ...paths], { cwd, env })).stdout,
    read: (path) => readFileSync(join(cwd, path), 'utf8'),
  };
}
