import { readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { installOnce, tool } from '../../corpus/install.js';
import { createDatabase } from '../../support/database.js';
import { play } from '../conformance/play.js';
import { lineAt } from '../support.js';

export const QUICK = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', '-Xmx512m'];
export const AGENT = `-javaagent:${join(import.meta.dirname, '../../../dist/hooks/jvm/pgsleuth-hook.jar')}`;
export const plain = join(import.meta.dirname, 'plain');

/** Eight authors with two books each. */
export const LIBRARY = `
  create table authors (id int primary key, name text);
  create table books (id int primary key, author_id int references authors, title text);
  create index on books (author_id);
  insert into authors select n, 'Author ' || n from generate_series(1, 8) n;
  insert into books select n, n % 8 + 1, 'Book ' || n from generate_series(101, 116) n;`;

export const jar = (name) => join(plain, 'target', 'dependency', `${name}.jar`);

export async function buildPlain() {
  const sources = readdirSync(join(plain, 'src/plain')).map((name) => `src/plain/${name}`);
  await installOnce(plain, ['pom.xml'], 'target/dependency', () =>
    tool(plain, 'mvn', ['--batch-mode', '--quiet', 'dependency:copy']),
  );
  const libraries = ['pgjdbc', 'tomcat', 'junit'].map(jar).join(delimiter);
  await installOnce(plain, sources, 'target/classes', () =>
    tool(plain, 'javac', ['--release', '11', '-proc:none', '-cp', libraries, '-d', 'target/classes', ...sources]),
  );
}

/** Installs a package of conda-forge, without the graphics libraries and the JDK that it asks for, and gives its folder. */
export async function fromConda(spec: string) {
  const folder = `target/${spec.replace('=', '-')}`;
  const create = ['create', '--yes', '--quiet', '--no-deps', '--channel', 'conda-forge', '--prefix'];
  await installOnce(plain, [], folder, () => tool(plain, 'micromamba', [...create, join(plain, folder), spec]));
  return join(plain, folder);
}

/** The command that runs a main class of plain/ with some of its jars. */
export function java(main, args = [], { jars = ['pgjdbc'], url = '', options = [] } = {}) {
  const classPath = [join(plain, 'target/classes'), ...jars.map(jar)].join(delimiter);
  return ['java', ...QUICK, ...options, ...(url ? [`-Durl=${url}`] : []), '-cp', classPath, main, ...args];
}

/** Runs a command before the conformance suite's stand-in for the proxy, which records what the hook sends. */
export async function record(cwd, command, { act = 'statements', sql = LIBRARY, env = {} } = {}) {
  return play({ cwd, env, command: () => command }, await createDatabase(sql), act);
}

export const messagesOf = (played) => played.connections.flatMap((connection) => connection.messages);

/** The contexts of the statements that `Library.say` sent with this label. */
export const said = (log, label) =>
  log.filter(({ shape }) => shape.endsWith(` as ${label}`)).map(({ context }) => context);

/** Each loop that a report holds, as the text of its line. */
export const loopLines = (report, folder = plain) =>
  report.findings.map(({ source }) => `${source.file}: ${lineAt(source, folder).trim()}`);

export const THE_LOOP = 'src/plain/Library.java: var rows = books.executeQuery(); // the loop';
