import assert from 'node:assert';
import { ConnectionDecoder } from '../../dist/statements/connection-decoder.js';
import * as m from '../wire/messages.js';
import { mutate } from './random.js';

const { int16, int32, int64, join } = m;

/** Type, text form and binary form. */
const VALUES = [
  [23, '-200', int32(-200)],
  [20, '9007199254740993', int64(9007199254740993n)],
  [1700, '12.50', join([2, 0, 0, 2, 12, 5000].map(int16))],
  [2950, 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', Buffer.alloc(16, 0xa0)],
  [1184, '2024-01-05 10:00:00.25+05:30', int64(757764000250000n)],
  [1082, '2024-01-05', int32(8770)],
  [17, '\\x00ff', Buffer.of(0, 255)],
  [701, '1.5', Buffer.alloc(8, 63)],
  [3802, '{"a": 1}', '\x01{"a": 1}'],
  [1007, '{{1,NULL},{"3",4}}', join([1, 1, 23, 2, 1, 4, 7, -1].map(int32))],
  [70_000, 'é ', 'é '],
];
const [types, texts, binaries] = [0, 1, 2].map((index) => VALUES.map((value) => value[index]));
const columns = m.rowDescription(...types.map((type) => [`c${type}`, type]));
const one = [m.rowDescription(['n', 23]), m.dataRow('1'), m.complete('SELECT 1')];
const failure = m.errorResponse('22012', 'division by zero');
const noData = m.message('n');

/** Round trips: the app's messages, and the server's. */
const EXCHANGES = [
  [
    [m.parse('SELECT $1'), m.bind(texts), m.describePortal(), m.execute(), m.sync],
    [m.parsed, m.bound, columns, m.dataRow(...texts), m.complete('SELECT 1'), m.ready()],
  ],
  [
    [m.parse('a', 's'), m.describeStatement('s'), m.bind(binaries, { statement: 's', formats: [1], results: [1] })],
    [m.parsed, m.parameterDescription(types), columns, m.bound],
    [m.execute(), m.closeStatement('s'), m.sync],
    [m.dataRow(...binaries), m.complete('SELECT 1'), m.message('3'), m.ready()],
  ],
  [
    [m.parse('b', '', [23]), m.bind([null], { portal: 'p' }), m.execute('p', 1), m.execute('p'), m.sync],
    [m.parsed, m.bound, m.dataRow('1'), m.message('s'), failure, m.ready('E')],
  ],
  [
    [m.query(`BEGIN; SELECT E'\\';', $a$;$a$; /* /* */ */ ROLLBACK TO a; COMMIT AND CHAIN`)],
    [m.complete('BEGIN'), ...one, m.complete('ROLLBACK'), m.complete('COMMIT'), m.ready('T')],
  ],
  [
    [m.parse('COPY'), m.bind(), m.describePortal(), m.execute(), m.sync, m.copyData('1\n'), m.copyDone, m.sync],
    [m.parsed, m.bound, noData, m.message('G', '\0\0\0'), m.complete('COPY 1'), m.ready()],
  ],
  [
    [m.query('DEALLOCATE s'), m.query(''), m.message('F'), m.query('c')],
    [m.complete('DEALLOCATE'), m.ready(), m.message('I'), m.ready(), m.message('V'), m.ready(), failure, m.ready()],
  ],
  [[m.query('SET')], [m.complete('SET'), m.parameterStatus('client_encoding', 'SJIS'), m.ready()]],
];
const STARTUP = m.startup({ user: 'app', options: '-c search_path=a,\\ b' });
const ALL = EXCHANGES.flat(2);
const TOKENS = [
  ...[0, 1, -1, -2, 4, 2 ** 31 - 1, 2 ** 24].map(int32),
  ...[0, 1, -1, 0x7fff].map(int16),
  ...['\0', '{', '"', '\\', '.', '-', "'"].map((text) => Buffer.from(text)),
];

/** Most edits keep the framing sound, so that they reach the code behind it. */
function damage(random, messages) {
  const at = random.below(messages.length);
  const victim = messages[at];
  const reframed = () => m.message(victim.subarray(0, 1), mutate(random, victim.subarray(5), TOKENS));
  const edits = [reframed, reframed, reframed, () => mutate(random, victim, TOKENS), () => [], () => random.pick(ALL)];
  return messages.with(at, join(random.pick(edits)()));
}

/** One damaged session, cut at random. It may lose statements, but not by a fault of the decoder's. */
export function fuzzDecoder(random, tally) {
  const turns = [...random.pick(EXCHANGES), ...random.pick(EXCHANGES)];
  do {
    const turn = random.below(turns.length);
    turns[turn] = damage(random, turns[turn]);
  } while (random.below(3) === 0);

  const statements = [];
  const reasons = [];
  const decoder = new ConnectionDecoder(1, random.below(20) ? STARTUP : mutate(random, STARTUP, TOKENS), {
    statement: (statement) => statements.push(statement),
    lost: (_, reason) => reasons.push(reason),
  });
  decoder.fromServer(m.ready(), 0, 6, 0);
  for (const [turn, messages] of turns.entries()) {
    const bytes = Buffer.concat(messages);
    const cut = random.below(bytes.length + 1);
    const feed = turn % 2 ? decoder.fromServer : decoder.fromClient;
    feed.call(decoder, bytes, 0, cut, turn);
    if (random.below(100) === 0) decoder.gap();
    feed.call(decoder, bytes, cut, bytes.length, turn);
  }
  decoder.close(turns.length);

  for (const reason of reasons) assert.doesNotMatch(reason, /internal/);
  for (const { cells, fields, rows, args, shownArgs, durationMs } of statements) {
    assert.ok(
      cells.length <= rows * fields.length && cells.length % (fields.length || 1) === 0,
      'cells fit the fields',
    );
    assert.ok(args.length === shownArgs.length && durationMs >= 0);
  }
  tally.statements += statements.length;
  tally.refused += reasons.length > 0 ? 1 : 0;
}
