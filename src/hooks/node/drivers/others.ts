// Databases that are not Postgres: a suite that runs on one sends pgsleuth nothing.
import { type Library, modulesOf } from '../library.js';
import { note, notesFile } from '../notes.js';

const sqlite = (): void => note('other-database', 'SQLite');
const mysql = (): void => note('other-database', 'MySQL');

export const otherDatabases: Library = {
  name: 'other databases',
  modules: [
    ...modulesOf('better-sqlite3', '*', { 'lib/database': sqlite }),
    ...modulesOf('sqlite3', '*', { 'lib/sqlite3': sqlite }),
    ...modulesOf('libsql', '*', { index: sqlite }),
    ...['mysql', 'mysql2', 'mariadb'].flatMap((name) => modulesOf(name, '*', { 'lib/[cC]onnection': mysql })),
  ],
  start() {
    // Nothing tells of a built-in module as it loads.
    const { moduleLoadList } = process as { moduleLoadList?: string[] };
    if (notesFile && Number.parseInt(process.versions.node, 10) >= 22) {
      process.once('exit', () => moduleLoadList?.includes('NativeModule sqlite') && sqlite());
    }
  },
};
