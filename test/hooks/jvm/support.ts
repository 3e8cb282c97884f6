import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { delimiter, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { installOnce, tool } from '../../corpus/install.js';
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
    tool(plain, 'mvn', ['--batch-mode', '--quiet', 'dependency:copy'], { MAVEN_OPTS: QUICK.join(' ') }),
  );
  const libraries = ['pgjdbc', 'tomcat', 'junit'].map(jar).join(delimiter);
  await installOnce(plain, sources, 'target/classes', () =>
    tool(plain, 'javac', ['-proc:none', '-cp', libraries, '-d', 'target/classes', ...sources]),
  );
}

/** The command that runs a main class of plain/ with some of its jars. */
export function java(main, args = [], { jars = ['pgjdbc'], url = '', options = [] } = {}) {
  const classPath = [join(plain, 'target/classes'), ...jars.map(jar)].join(delimiter);
  return ['java', ...QUICK, ...options, `-Durl=${url}`, '-cp', classPath, main, ...args];
}

const MARK = 'tapped:';
const SSL_REQUEST = 80877103;

function message(type, text) {
  const head = Buffer.from(`${type}....`);
  head.writeInt32BE(text.length + 4, 1);
  return Buffer.concat([head, Buffer.from(text)]);
}

/** Calls `each` with every whole message. Only a client's first ones have no type byte. */
function split(socket, hasType, each) {
  let pending = Buffer.alloc(0);
  socket.on('data', (chunk) => {
    pending = Buffer.concat([pending, chunk]);
    while (pending.length >= 5) {
      const size = hasType() ? 1 + pending.readInt32BE(1) : pending.readInt32BE(0);
      if (pending.length < size) return;
      each(pending.subarray(0, size));
      pending = pending.subarray(size);
    }
  });
}

/** A relay to `url` that gives a mark, and keeps the hook's messages as they were written. */
export async function tap(url) {
  const messages = [];
  const server = createServer((client) => {
    const upstream = connect(Number(new URL(url).port), '127.0.0.1');
    for (const [socket, other] of [
      [client, upstream],
      [upstream, client],
    ]) {
      socket.on('error', () => {}).on('close', () => other.end());
    }
    let started = false;
    const fromClient = (bytes) => {
      if (!started && bytes.readInt32BE(4) === SSL_REQUEST) return client.write('N');
      started = true;
      if (bytes.toString('latin1', 5).startsWith(MARK)) messages.push(JSON.parse(bytes.subarray(5 + MARK.length)));
      else upstream.write(bytes);
    };
    const fromServer = (bytes) => {
      if (bytes.toString('latin1', 0, 1) === 'K') client.write(message('S', `pgsleuth\0${MARK}\0`));
      client.write(bytes);
    };
    split(client, () => started, fromClient);
    split(upstream, () => true, fromServer);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  const tapped = new URL(url);
  tapped.port = server.address().port;
  return { url: tapped.href, messages };
}

/** The contexts of the statements that `Library.say` sent with this label. */
export const said = (log, label) =>
  log.filter(({ shape }) => shape.endsWith(` as ${label}`)).map(({ context }) => context);

/** Each loop that a report holds, as the text of its line. */
export const loopLines = (report, folder = plain) =>
  report.findings.map(({ source }) => `${source.file}: ${lineAt(source, folder).trim()}`);

export const THE_LOOP = 'src/plain/Library.java: var rows = books.executeQuery(); // the loop';
