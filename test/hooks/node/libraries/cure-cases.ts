// Runs small functions on a real library, each in a file and a request of its own.
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { createDatabase } from '../../../support/database.js';
import { check } from '../../support.js';
import { apps, project } from './project.js';

/** The last author has no book. */
const SCHEMA = `
  CREATE TABLE authors (id serial PRIMARY KEY, name text NOT NULL);
  CREATE TABLE books (id serial PRIMARY KEY, title text NOT NULL, writer_id int NOT NULL REFERENCES authors);
  CREATE TABLE likes (book_id int REFERENCES books, fan_id int REFERENCES authors, PRIMARY KEY (book_id, fan_id));
  CREATE INDEX ON books (writer_id);
  INSERT INTO authors SELECT n, 'Author ' || n FROM generate_series(101, 113) n;
  INSERT INTO books SELECT n, 'Book ' || n, 101 + n * 5 % 12 FROM generate_series(501, 524) n;
  INSERT INTO likes SELECT n, 101 + n % 7 FROM generate_series(501, 520) n;`;

/** `library` names a file of apps/cures, and `names` are those of its exports that the cases use. */
export function casesOn(library, names, packages, command) {
  const source = join(apps, 'cures');
  const folder = project(
    readdirSync(source).map((file) => join(source, file)),
    packages,
  );
  const fileOf = (name) => `${name}.case.mjs`;

  /** Each body may push to `out`, which is its answer. */
  function write(bodies) {
    for (const [name, body] of Object.entries(bodies)) {
      const start = `import { ${names} } from './${library}.mjs';\nexport default async function run() {\nconst out = [];`;
      writeFileSync(join(folder, fileOf(name)), `${start}\n${body}\nreturn out;\n}\n`);
    }
  }

  /** Each case's answer, and the cures of its loops. */
  async function run(cases) {
    const env = { APP_DATABASE: await createDatabase(SCHEMA) };
    const { stdout, stderr, report } = await check([...command, 'main.mjs', ...cases], { cwd: folder, env });
    const answers = /^ANSWERS (.*)$/m.exec(stdout)?.[1];
    expect(answers, stdout + stderr).toBeDefined();
    expect(stdout + stderr).not.toMatch(/stepped aside|could not turn/);
    const places = report.findings.flatMap(({ sites }) => sites).filter(({ statements }) => statements > 2);
    const curesOf = (name) => places.filter(({ source }) => source?.file === fileOf(name)).map(({ cure }) => cure);
    return { answers: JSON.parse(answers), cures: Object.fromEntries(cases.map((name) => [name, curesOf(name)])) };
  }

  return { folder, write, run };
}
