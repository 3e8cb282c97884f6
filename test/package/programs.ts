import { cpSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { preparePython, tool } from '../corpus/install.js';
import { buildPlain, jar, QUICK } from '../hooks/jvm/support.js';

/** The same loop in each language. */
export const loops = join(import.meta.dirname, 'loops');

/** The command that runs each, from a folder that holds a copy of `loops`. */
export const programs = {
  Node: async () => [process.execPath, 'authors.js'],
  Python: async (folder) => [(await preparePython(folder)).command, 'authors.py'],
  Ruby: async () => ['ruby', 'authors.rb'],
  PHP: async () => ['php', 'authors.php'],
  async Go(folder) {
    for (const file of ['go.mod', 'go.sum'])
      cpSync(join(import.meta.dirname, '../clients/pgx', file), join(folder, file));
    return ['go', 'run', 'authors.go'];
  },
  async JVM(folder) {
    await buildPlain();
    await tool(folder, 'javac', ['Authors.java']);
    return ['java', ...QUICK, '-cp', ['.', jar('pgjdbc')].join(delimiter), 'Authors'];
  },
};
