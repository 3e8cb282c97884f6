import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';

/** Its name is always the same, so that the next run can remove one that a kill left. */
export const draftOf = (file: string) => join(dirname(file), `.${basename(file)}.pgsleuth`);

/** A kill leaves the old file or the whole new one, with its mode and owner. */
export function replaceFile(file: string, bytes: Buffer): void {
  const draft = draftOf(file);
  const stats = fs.statSync(file, { throwIfNoEntry: false });
  try {
    fs.rmSync(draft, { force: true });
    fs.writeFileSync(draft, bytes, { flag: 'wx', flush: true, mode: stats?.mode });
    if (stats) {
      // Only root can give a file away, as in a container that has the user's files mounted.
      if (process.getuid?.() === 0) fs.chownSync(draft, stats.uid, stats.gid);
      fs.chmodSync(draft, stats.mode);
    }
    fs.renameSync(draft, file);
  } finally {
    fs.rmSync(draft, { force: true });
  }
}
