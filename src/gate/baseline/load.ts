import { existsSync } from 'node:fs';
import { UserError } from '../../user-error.js';
import type { BaselineFile } from './baseline.js';

const BASELINE_FILE = 'pgsleuth.baseline.json';

/** A file that is to be replaced is read all the same: it may be of a newer format, or no baseline at all. */
export async function loadBaseline(given: string | undefined, update: boolean, prune?: boolean): Promise<BaselineFile> {
  const file = given ?? BASELINE_FILE;
  if (prune && !update) throw new UserError('--prune-baseline drops entries from an update. Add --update-baseline.');
  if (!existsSync(file)) {
    if (given === undefined || update) return { file, update, prune };
    throw new UserError(`The baseline ${file} does not exist. Check the path, or write it with --update-baseline.`);
  }
  const { readBaseline } = await import('./schema.js');
  return { file, update, prune, content: readBaseline(file) };
}
