import { cpSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../../support/cli.js';
import { messagesOf, QUICK, record } from './support.js';
import { shown } from './works.js';

function expectUnits(played, folder) {
  const lookups = played.sent('from books', 8);
  expect(new Set(lookups.map(({ unit }) => unit.id)).size).toBe(2);
  expect(played.endOf(lookups[0])).toMatchObject({ kind: 'request', name: 'GET /shelves/{above}', failed: false });
  expect(lookups[0].frames.map((frame) => shown(frame, folder))).toEqual([
    'for (Author author : query.getResultList()) count += author.books.size(); <loop> <callback>',
  ]);
  expect(lookups[0].library).toBe('hibernate');
  expect(played.endOf(played.sent('in_missing')[0])).toMatchObject({ name: 'GET /shelves/missing', failed: true });
  expect(played.endOf(played.sent('in_job')[0])).toMatchObject({ kind: 'job', name: 'Shelves.sweep', failed: false });
  expect(played.notes).toEqual([]);
  return lookups;
}

function moved(jar) {
  const folder = scratch();
  cpSync(dirname(jar), folder, { recursive: true });
  return join(folder, basename(jar));
}

test('Quarkus has routes, jobs and lines, both under @QuarkusTest and packaged', { timeout: 540_000 }, async () => {
  const folder = scratch();
  cpSync(join(import.meta.dirname, 'harbour'), folder, { recursive: true });
  const env = { JAVA_TOOL_OPTIONS: QUICK.join(' ') };

  const tested = await record(folder, ['mvn', '--batch-mode', '--quiet', 'package'], { env });
  expect(expectUnits(tested, folder)[0].test.name).toBe('harbour.ShelvesTest.visits');
  const loads = messagesOf(tested).filter(({ load }) => load);
  expect(loads.map((message) => [message.test.name, message.load.sql])).toEqual(
    Array(3).fill(['harbour.ShelvesTest.inTransaction', 'select * from "books" where "author_id" = $1']),
  );

  const packaged = join(folder, 'target/quarkus-app/quarkus-run.jar');
  expectUnits(await record(folder, ['java', '-jar', packaged], { env }), folder);
  const awayFromSources = await record(scratch(), ['java', '-jar', moved(packaged)], { env });
  expect(awayFromSources.sent('from books', 8)[0].frames).toEqual([
    ['harbour/Shelves.java', expect.any(Number), 'Shelves.count', 'loop', 'callback'],
  ]);
});
