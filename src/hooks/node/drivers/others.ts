// Databases that are not Postgres: a suite that runs on one sends pgsleuth nothing.
import { onLoad } from '../modules.js';
import { note, notesFile } from '../notes.js';

export function watchOtherDatabases(): void {
  const sqlite = (): void => note('other-database', 'SQLite');
  onLoad('SQLite', /\/(better-sqlite3\/lib\/database|sqlite3\/lib\/sqlite3|libsql\/index)\.js$/, sqlite);
  onLoad('MySQL', /\/(mysql2?|mariadb)\/lib\/connection\.js$/i, () => note('other-database', 'MySQL'));
  // Nothing tells of a built-in module as it loads.
  const { moduleLoadList } = process as { moduleLoadList?: string[] };
  if (notesFile && Number.parseInt(process.versions.node, 10) >= 22) {
    process.once('exit', () => moduleLoadList?.includes('NativeModule sqlite') && sqlite());
  }
}
