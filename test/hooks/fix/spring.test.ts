import { cpSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, test } from 'vitest';
import { bin, run, scratch } from '../../support/cli.js';
import { createDatabase, jdbcUrl } from '../../support/database.js';
import { QUICK } from '../jvm/support.js';
import { libraries } from '../jvm/works.js';

const APP = join(import.meta.dirname, 'spring');
const JAVAC = `javac ${QUICK.map((flag) => `-J${flag}`).join(' ')} -proc:none -d target/classes src/press/*.java`;
const COMMAND = ['sh', '-c', `${JAVAC} && java ${QUICK.join(' ')} press.Press`];

// `fix` compares what the app prints, which is every row that it reads, in its order.
test('on Spring Data, fix keeps the loading hints and lists the edits that could change an order', async () => {
  const cwd = scratch();
  cpSync(APP, cwd, { recursive: true });
  const env = {
    CLASSPATH: `target/classes${delimiter}${await libraries('data')}`,
    PRESS_DATABASE: jdbcUrl(await createDatabase(readFileSync(join(APP, 'schema.sql'), 'utf8'))),
  };
  const { code, stdout, stderr } = await run(process.execPath, [bin, 'fix', '--', ...COMMAND], { cwd, env });
  const said = stdout + stderr;
  expect([code, said]).toEqual([0, expect.stringContaining('7 places fixed, 3 left')]);
  // One that is left is the join on the natural key, which is noted as harmless.
  expect(said).not.toContain('Not confirmed');

  const read = (name, folder = cwd) => readFileSync(join(folder, `src/press/${name}.java`), 'utf8');
  expect(read('Author').match(/@BatchSize\(size = 100\)\n {2}(?:List<Book>|Set<String>)/g)).toHaveLength(2);
  for (const name of ['Printer', 'Region']) expect(read(name)).toContain('@BatchSize(size = 100)\npublic class');
  expect(read('Shops')).toMatch(/@EntityGraph\(attributePaths = \{"country"\}.*\n {2}List<Shop> findAll\(Sort sort\);/);
  expect(read('Readers')).toMatch(/@EntityGraph\(attributePaths = \{"card"\}.*\n {2}List<Reader> findByOrderById/);
  expect(read('Press')).toBe(read('Press', APP).replace('from Reader r', '$& left join fetch r.card'));
  expect(read('Book')).toBe(read('Book', APP));
  expect(said).toContain('topics has no order');
  expect(said).toContain('topics.findAllById(ids)');
});
