import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { MAX_REPEATS } from '../../src/why/repeats.js';
import { describeWhy } from '../../src/why/wording.js';
import { from } from '../by-call-site/hooked.js';
import { App, listing } from '../places/app.js';
import { pgsleuth, scratch } from '../support/cli.js';
import { author, book } from '../support/library.js';
import { query, range } from '../support/simulation.js';

const index = listing('index', 5, range(4));

function answer(text, statements, policy = {}, how = {}) {
  const answers = ['', text].map((why) => {
    const app = new App({ why, ...policy }).request('GET /books', statements, how);
    const { heading, items, notes } = describeWhy(app.collector.why(text), app.report());
    return [heading, ...items.flatMap(({ title, sentences }) => [title, ...sentences]), ...notes].join('\n');
  });
  // Keeping everything, as `serve` does, and only what is asked for, as `check` does, must come to the same.
  expect(answers[0]).toBe(answers[1]);
  return answers[0];
}

test.each(['authors', 'public.authors', 'views.py:6', 'dao.py', './dao.py:20', '/srv/app/views.py:5'])(
  '%s leads to the loop that was reported',
  (text) =>
    expect(answer(text, index)).toMatch(
      /1 repeat\nReported: 4 times in GET \/books at dao.py:20, in the loop at views.py:6\nIt is n-plus-one, of high/,
    ),
);

const pages = range(4).map((page) =>
  from(
    ['jobs.py:3 export loop'],
    query(
      'SELECT id FROM authors ORDER BY id LIMIT $1 OFFSET $2',
      [2, 2 * page],
      [{ id: 900 + page }, { id: 950 + page }],
    ),
  ),
);

test.each([
  ['ignored', index, { ignore: [{ table: 'authors', reason: 'Few authors' }] }, {}, /Ignored: 4 times.*Few authors/s],
  [
    'under a threshold',
    index,
    { rules: { 'n-plus-one': { enabled: true, threshold: 9 } } },
    {},
    /4 is under the config’s threshold of 9/,
  ],
  ['of a rule that is off', index, { rules: { 'n-plus-one': { enabled: false } } }, {}, /Not reported.*switches off/s],
  ['of another origin', index, {}, { phase: 'setup' }, /Shown apart.*in test set-up/s],
  ['paging', pages, {}, {}, /Not reported: 4 times in GET \/books at jobs.py:3\n.*one page after another/],
  ['from different lines', range(3).map((id) => from([id], author(id))), {}, {}, /different call path/],
])('a repeat that is %s says so', (_, statements, policy, how, words) =>
  expect(answer('authors', statements, policy, how)).toMatch(words),
);

test.each([
  ['books', /no repeats\nbooks had statements, but none was sent twice/],
  ['views.py:40', /no repeats\nviews.py:40 sent statements, but none twice/],
  ['views.py:41', /No statement was on a table, or came from a file or line, that matches views.py:41/],
  ['ews.py', /No statement was on a table/],
  ['ors', /No statement was on a table/],
])('%s gets a plain answer', (text, words) =>
  expect(answer(text, [...index, from(['views.py:40 index'], book(1, 1))])).toMatch(words),
);

test('nothing is kept where nobody can ask, and only so much where anybody can', () => {
  expect(new App().request('GET /books', index).collector.why('authors')).toBeUndefined();
  expect(new App({ why: 'books' }).request('GET /books', index).collector.why('authors')).toBeUndefined();
  const app = new App({ why: '' });
  for (const line of range(MAX_REPEATS + 1))
    app.request('GET /', [from([line], author(1)), from([line, 0], author(2))]);
  const { repeats, isPartial } = app.collector.why('authors');
  expect([repeats.length, isPartial]).toEqual([MAX_REPEATS, true]);
});

test('--why says what the baseline made of a loop from the wire alone, in the terminal and the JSON', async () => {
  const cwd = scratch();
  const stored = (kind) => join(import.meta.dirname, '../gate/release', `format-1.${kind}`);
  const analyze = (...args) =>
    pgsleuth(['analyze', stored('capture'), '--baseline', stored('baseline'), ...args], { cwd });
  const { code, stdout } = await analyze('--why', 'authors', '--json', 'report.json');
  expect(code).toBe(0);
  expect(stdout.replace(/\s+/g, ' ')).toMatch(/Reported: 6 times in lists books.*The baseline knows it/);
  expect(JSON.parse(readFileSync(join(cwd, 'report.json'), 'utf8')).why.repeats[0].outcome).toBe('reported');
  expect(await analyze('--why', ' ')).toMatchObject({ code: 2, stderr: expect.stringContaining('--why') });
});
