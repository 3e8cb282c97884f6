// Built traffic: what a sound server never sends, gaps, disconnections and timing.
import { describe, expect, test } from 'vitest';
import { ConnectionDecoder } from '../../src/statements/connection-decoder.js';
import {
  bind,
  bound,
  complete,
  copyData,
  dataRow,
  errorResponse,
  execute,
  extended,
  int32,
  join,
  message,
  parse,
  parsed,
  query,
  ready,
  rowDescription,
  startup,
  sync,
} from '../wire/messages.js';
import { decoding, outline, session } from './traffic.js';

const column = rowDescription(['n', 23]);
const oneRow = join(column, dataRow('1'), complete('SELECT 1'));
const ask = (run, sql, status = 'I') => run.client(query(sql)).server(oneRow, ready(status));

test('a pipelined statement is timed from the end of the one before', () => {
  const run = session();
  run.time = 100;
  run.client(extended('a'), extended('b'), sync);
  run.time = 103;
  run.server(parsed, bound, oneRow);
  run.time = 110.5;
  run.server(parsed, bound, oneRow, ready());
  expect(run.statements).toMatchObject([
    { start: 100, end: 103, durationMs: 3 },
    { start: 100, end: 110.5, durationMs: 7.5 },
  ]);
});

test('authentication, protocol 3.2 and unknown messages are passed over', () => {
  const run = decoding()
    .server(message('v', int32(0), int32(0)), message('R', int32(7)))
    .client(message('p', 'a password'), query('early'), message('?', 'new'))
    .server(message('R', int32(0)), message('K', Buffer.alloc(260)), ready(), message('?', 'new'), oneRow, ready());
  expect([outline(run.statements), run.lost]).toEqual([['early -> 1'], []]);
});

test.each([
  ['database', []],
  ['true', []],
  ['off', ['a -> 1']],
])('with replication=%s nothing is lost', (replication, expected) => {
  const run = ask(session({ user: 'app', replication }), 'a');
  expect([outline(run.statements), run.lost]).toEqual([expected, []]);
});

describe('a disconnection loses nothing', () => {
  const closed = (run) => {
    run.decoder.close(9);
    expect(run.lost).toEqual([]);
    return outline(run.statements);
  };

  test('in the middle of a request', () => {
    expect(closed(session().client(query('a').subarray(0, 6)))).toEqual([]);
  });

  test('in the middle of a result', () => {
    const run = session().client(query('a')).server(column, dataRow('1'), dataRow('2').subarray(0, 7));
    expect(closed(run)).toEqual(['a -> 08006']);
    expect(run.statements[0]).toMatchObject({ rows: 1, end: 9 });
  });

  test('before any answer to a pipeline', () => {
    const run = session().client(extended('a', ['5']), sync, query('b'));
    expect(closed(run)).toEqual(['a -> 08006', 'b -> 08006']);
    expect(run.statements[0].args).toEqual([5]);
  });

  test('between a result and ReadyForQuery', () => {
    expect(closed(session().client(query('a')).server(oneRow))).toEqual(['a -> 1']);
    expect(closed(session().client(extended('a'), sync).server(parsed, bound, oneRow))).toEqual(['a -> 1']);
  });

  test('after a FATAL error, busy or idle', () => {
    const fatal = errorResponse('57P01', 'shutting down', 'FATAL');
    expect(closed(session().client(query('a'), query('b')).server(fatal))).toEqual(['a -> 57P01']);
    expect(closed(session().server(fatal).client(query('a')))).toEqual([]);
  });
});

describe('malformed traffic is lost, and decoding resumes', () => {
  test.each([
    ['a Query with no end', message('Q', 'secret'), oneRow],
    ['a length below four', join('Q', int32(1)), oneRow],
    ['a value past the end of its Bind', [parse('a'), message('B', '\0\0\0\0\0\x01', int32(9))], [parsed, bound]],
    ['a value past the end of its row', query('a'), [column, message('D', '\0\x01', int32(9), 'secret')]],
    ['an error with no end', query('a'), message('E', 'Msecret\0')],
    ['an answer to nothing', [], oneRow],
    ['the wrong answer', query('a'), bound],
    ['no answer', [extended('a'), sync], []],
  ])('%s', (_, request, answer) => {
    const run = ask(session().client(request).server(answer, ready()), 'next');
    expect(outline(run.statements)).toEqual(['next -> 1']);
    expect(run.lost).toEqual([{ count: 1, reason: expect.not.stringMatching(/secret|internal/) }]);
  });

  test('a sink that throws', () => {
    const reasons = [];
    const decoder = new ConnectionDecoder(1, startup(), {
      statement: () => JSON.parse('secret'),
      lost: (_, reason) => reasons.push(reason),
    });
    const [request, answer] = [query('a'), join(ready(), oneRow)];
    decoder.fromClient(request, 0, request.length, 0);
    decoder.fromServer(answer, 0, answer.length, 0);
    expect(reasons).toEqual(['internal error (SyntaxError)']);
  });
});

describe('after a gap', () => {
  test('what was pending and what passes meanwhile is lost, once', () => {
    const run = session().client(query('a'), query('b'));
    run.decoder.gap();
    run.decoder.gap();
    expect(run.lostCount()).toBe(2);
    run.server(oneRow.subarray(9), ready(), oneRow, ready(), column).client(query('c'), query('d'));
    run.server(complete('SELECT 0'), ready(), oneRow);
    for (const byte of ready('T')) run.server(Buffer.of(byte));
    ask(run, 'e', 'T');
    expect(run.lostCount()).toBe(4);
    expect(run.statements).toMatchObject([{ sql: 'e', transaction: 1, opensRoundTrip: true }]);
  });

  test('only statements prepared in it stay lost', () => {
    const run = session().client(parse('a', 'seen'), sync).server(parsed, ready());
    run.decoder.gap();
    run.server(copyData('x'), ready());
    for (const statement of ['missed', 'seen', 'missed']) {
      run.client(bind([], { statement }), execute(), sync).server(bound, dataRow('1'), complete('SELECT 1'), ready());
    }
    expect([outline(run.statements), run.lostCount()]).toEqual([['a -> 1'], 3]);
  });
});
