// A made-up application with 300 loops in its own code and 6 in a fixture. Its source files are real, and so is its SQL.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { speaker } from '../support/speaker.js';

const AREAS = [
  'billing',
  'catalog',
  'support',
  'shipping',
  'marketing',
  'payroll',
  'legal',
  'travel',
  'fleet',
  'events',
];
const THINGS = 'order invoice ticket refund contract report quote booking claim review note task offer plan batch';
const TARGETS = ['customer', 'warehouse', 'currency_rate'];

function pageOf(area, thing, targets, rows) {
  return {
    table: `${area}_${thing}s`,
    file: `${area}/views/${thing}s.py`,
    route: `GET /${area}/${thing}s/`,
    ...{ area, thing, targets, rows },
  };
}

/** 150 pages with one, two or three loops each. The very first has the most rows. */
export const PAGES = AREAS.flatMap((area, a) =>
  THINGS.split(' ').map((thing, t) =>
    pageOf(area, thing, TARGETS.slice(0, 3 - (t % 3)), a + t === 0 ? 60 : 4 + ((a + t) % 5)),
  ),
);
const FIXTURES = ['user', 'team'].map((thing) => ({
  ...pageOf('seed', thing, TARGETS, 5),
  file: `tests/${thing}_fixtures.py`,
}));

/** A value that only rows hold. */
export const ROW_VALUE = 'row-value';

export const SCHEMA = [
  ...TARGETS.map(
    (target) => `CREATE TABLE ${target}s (id int PRIMARY KEY, name text);
      INSERT INTO ${target}s SELECT n, '${ROW_VALUE}' FROM generate_series(1001, 4000) n;`,
  ),
  ...[...PAGES, ...FIXTURES].map(
    ({ table, rows }) => `CREATE TABLE ${table} (id int, ${TARGETS.map((it) => `${it}_id int REFERENCES ${it}s`)});
      INSERT INTO ${table} SELECT n, 1000 + n, 2000 + n, 3000 + n FROM generate_series(1, ${rows}) n;`,
  ),
].join('\n');

export const PARENT_LINE = 7;
export const FIRST_LOOP_LINE = 10;

const sourceOf = ({ thing, targets }) => `from django.shortcuts import render

from ..models import ${thing.replace(/^./, (it) => it.toUpperCase())}


def list_${thing}s(request):
    ${thing}s = list(${thing.replace(/^./, (it) => it.toUpperCase())}.objects.order_by("id"))
    cells = []
    for ${thing} in ${thing}s:
${targets.map((target) => `        cells.append(${thing}.${target}.name)`).join('\n')}
    return render(request, "${thing}s.html", {"cells": cells})
`;

export function writeProject(folder) {
  for (const page of [...PAGES, ...FIXTURES]) {
    mkdirSync(dirname(join(folder, page.file)), { recursive: true });
    writeFileSync(join(folder, page.file), sourceOf(page));
  }
}

let runs = 0;

/** Runs `pages`, each from a test of its own. Then so many clean requests follow that none of those is recent. */
export async function browse(url, { pages = PAGES, cured = false, fixtures = FIXTURES, clean = 250 } = {}) {
  const app = await speaker(
    { connectionString: url },
    { version: 2, runtime: 'python', process: `p${++runs}`, root: '/srv/app' },
  );
  let requests = 0;
  async function run({ table, file, thing, targets }, context) {
    const at = (line) => {
      const frames = [
        [`/srv/app/${file}`, line, `list_${thing}s`],
        ['/srv/app/core/middleware.py', 31, '__call__'],
      ];
      app.say({ ...context, frames });
    };
    at(PARENT_LINE);
    const rows = await app.sql(`SELECT * FROM ${table} ORDER BY id`);
    for (const row of cured ? [] : rows) {
      for (const [index, target] of targets.entries()) {
        at(FIRST_LOOP_LINE + index);
        await app.sql(`SELECT id, name FROM ${target}s WHERE id = $1`, row[`${target}_id`]);
      }
    }
  }
  for (const fixture of fixtures) await run(fixture, { phase: 'setup' });
  for (const [id, page] of pages.entries()) {
    const test = { id, name: `tests/test_${page.area}.py::test_lists_${page.thing}s` };
    await run(page, { unit: { id: ++requests, kind: 'request', name: page.route }, test });
  }
  for (let done = 0; done < clean; done++) {
    app.say({ unit: { id: ++requests, kind: 'request', name: 'GET /status/' }, frames: [] });
    await app.sql('SELECT count(*) FROM customers');
  }
  await app.end();
}

if (process.argv[1] === import.meta.filename) await browse(process.env.DATABASE_URL);
