import { expect, test } from 'vitest';
import * as limits from '../../src/statements/limits.js';
import { NO_KEY } from '../../src/wire/key.js';
import {
  bind,
  bound,
  complete,
  dataRow,
  describeStatement,
  errorResponse,
  execute,
  extended,
  int32,
  join,
  message,
  parameterDescription,
  parse,
  parsed,
  query,
  ready,
  rowDescription,
  sync,
} from '../wire/messages.js';
import { session } from './traffic.js';

const huge = Buffer.alloc(limits.MAX_MESSAGE_BYTES + 1, 'x');
const repeated = (bytes, count) => Buffer.alloc(bytes.length * count, bytes);
const columns = (count) => rowDescription(...Array(count).fill(['n', 23]));
const done = complete('INSERT 0 1');

test('huge SQL has no text, and a huge Bind or row no keys', () => {
  const wide = dataRow('1', huge);
  const run = session()
    .client(query(huge), extended(huge), extended('a', ['1', huge]), sync)
    .server(errorResponse('42601', huge), ready())
    .server(parsed, bound, message('n'), done)
    .server(parsed, bound, columns(2), wide, dataRow('2', '3'), complete('SELECT 2'), ready());
  expect(run.lost).toEqual([]);
  expect(run.statements).toMatchObject([
    { sql: undefined, error: { code: '42601', message: `${'x'.repeat(2000)}…` } },
    { sql: undefined, rows: 1 },
    { sql: 'a', args: [NO_KEY, NO_KEY], argsUnread: true, cells: [], rows: 2, bytes: wide.length + 17 },
  ]);
});

test.each([
  ['a row', 'D'],
  ['COPY data', 'd'],
])('%s of 1 GB streams by without being kept', (_, type) => {
  const run = session()
    .client(query('a'))
    .server(columns(1), type, int32(4 + 2 ** 30));
  const before = process.memoryUsage().arrayBuffers;
  for (let sent = 0; sent < 2 ** 30; sent += 2 ** 20) run.decoder.fromServer(huge, 0, 2 ** 20, 0);
  expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(2 ** 20);
  expect(run.server(done, ready()).statements).toMatchObject([{ bytes: 5 + 2 ** 30 }]);
});

test.each([
  [1, limits.MAX_ROWS],
  [1000, limits.MAX_CELLS / 1000],
])('of rows with %i columns, %i are remembered and all are counted', (width, remembered) => {
  const rows = repeated(dataRow(...Array(width).fill('1')), remembered + 3);
  const [{ cells, rows: count }] = session().client(query('a')).server(columns(width), rows, done).statements;
  expect([cells.length, count]).toEqual([remembered * width, remembered + 3]);
});

test('rows are only counted from when they are not to be remembered', () => {
  const run = session().client(query('a')).server(columns(1), dataRow('1'));
  run.decoder.remembersRows = false;
  run.server(dataRow('2'));
  run.decoder.remembersRows = true;
  expect(run.server(dataRow('3'), done).statements).toMatchObject([{ rows: 3, cells: [1] }]);
});

test('a statement may have 65,535 parameters', () => {
  const ids = Array.from({ length: 65_535 }, (_, index) => -index - 1);
  const run = session()
    .client(parse('a'), describeStatement(), bind(ids.map(int32), { formats: ids.map(() => 1) }), execute(), sync)
    .server(parsed, parameterDescription(ids.map(() => 23)), message('n'), bound, done, ready());
  expect(run.statements[0].args).toEqual(ids);
});

test('past the limit, the prepared statements used longest ago are forgotten', () => {
  const run = session();
  const prepare = (names) => run.client(names.map((name) => parse(name, name))).server(repeated(parsed, names.length));
  const use = (statement) => run.client(bind([], { statement }), execute(), sync).server(bound, done, ready());
  prepare(Array.from({ length: limits.MAX_PREPARED }, (_, index) => `s${index}`));
  use('s0');
  prepare(['last']);
  for (const name of ['s0', 's1', 'last']) use(name);
  expect([run.statements.map(({ sql }) => sql), run.lostCount()]).toEqual([['s0', 's0', 'last'], 1]);
  expect(run.lost[0].reason).toContain('more than 20,000 prepared statements');
});

test.each([0, 1])('with %i open portals too many, so many executions are lost', (excess) => {
  const names = Array.from({ length: limits.MAX_PORTALS + excess }, (_, index) => `p${index}`);
  const run = session()
    .client(
      parse('a'),
      names.map((portal) => bind([], { portal })),
      execute('p0'),
      sync,
    )
    .server(parsed, repeated(bound, names.length), done, ready());
  expect(run.lost).toEqual(Array(excess).fill({ count: 1, reason: 'a connection had more than 10,000 open portals' }));
  expect(run.statements).toHaveLength(1 - excess);
});

test.each([0, 1])("a hook's message of %i bytes too many is so many losses", (excess) => {
  const body = Buffer.alloc(limits.MAX_CONTEXT_BYTES + excess, ' ');
  body.write('pgsleuth/1/0123456789ab{}');
  const { lost } = session().client(message('d', body));
  expect(lost).toEqual(Array(excess).fill({ count: 1, reason: "a hook's message was larger than 256 KiB" }));
});

test('past the size of the queue, statements are counted without their values', () => {
  const blob = huge.subarray(0, limits.MAX_PENDING_BYTES / 8);
  const run = session().client(parse('a'));
  const request = join(bind(['1', blob]), execute());
  for (let count = 0; count < 9; count++) run.decoder.fromClient(request, 0, request.length, 0);
  run.server(parsed, repeated(join(bound, done), 9));
  expect([run.statements.map(({ args }) => args[0]), run.lost]).toEqual([[...Array(8).fill(1), NO_KEY], []]);
});

test('past the length of the queue, its statements are lost', () => {
  const run = session().client(repeated(execute(), limits.MAX_PENDING_MESSAGES));
  expect(run.lost).toEqual([]);
  run.client(execute());
  expect(run.lost).toEqual([
    { count: limits.MAX_PENDING_MESSAGES, reason: 'more than 1,000,000 messages awaited an answer' },
  ]);
});
