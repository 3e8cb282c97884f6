import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { scratch } from '../../support/cli.js';
import { lineAt } from '../support.js';
import { buildPlain, fromConda, java, messagesOf, plain, record } from './support.js';

beforeAll(buildPlain);

const installJava = async (version: number) => join(await fromConda(`openjdk=${version}`), 'lib/jvm/bin/java');

const IN_LOOPS = {
  in_header: [],
  in_body: ['for (String label : labels("in_header")) Library.say(label);'],
  before_break: [],
  in_try: [],
  in_finally: [],
  in_retry: ['Library.say("in_retry");'],
  by_reference: ['List.of("by_reference").forEach(Library::say);'],
  in_optional: [],
  as_stream_source: [],
  as_source: [],
};

function expectLoops(played) {
  const flagged = (label, count = 1) =>
    played
      .sent(label, count)[0]
      .frames.filter((frame) => frame.includes('loop'))
      .map(([file, line]) => lineAt({ file, line }, plain).trim());
  expect(Object.fromEntries(Object.keys(IN_LOOPS).map((label) => [label, flagged(label)]))).toEqual(IN_LOOPS);
  expect(flagged('in_condition', 2)).toEqual([expect.stringContaining('while (labels(')]);
  expect(flagged('in_stream')).toEqual([expect.stringContaining('.map(label ->')]);

  const [{ stack, frames }] = played.sent('from books', 8);
  expect(messagesOf(played).filter((message) => message.stack === stack)).toHaveLength(1);
  expect(frames).toEqual([
    [join(plain, 'src/plain/Library.java'), expect.any(Number), 'Library.countBooks', 'loop'],
    [join(plain, 'src/plain/Loops.java'), expect.any(Number), 'Loops.main'],
  ]);
  expect(played.notes).toEqual([]);
}

test('where throwables have no trace, call paths are told apart by walking the stack', async () => {
  expectLoops(await record(plain, java('plain.Loops', [], { options: ['-XX:-StackTraceInThrowable'] })));
});

describe.each([
  ['the oldest Java', () => installJava(11)],
  ['the Java on the PATH', () => 'java'],
  ['the newest Java', () => installJava(25)],
])('on %s', (_name, find) => {
  let launcher: string;
  beforeAll(async () => {
    launcher = await find();
  });
  const start = (...args) => record(plain, [launcher, ...java(...args).slice(1)]);

  test('a frame is flagged only if its call is repeated, and the hook prints nothing', async () => {
    const played = await start('plain.Loops');
    expectLoops(played);
    expect(played.stderr).toMatch(/^Picked up JAVA_TOOL_OPTIONS: .*\n$/);
  });

  test('a request keeps its tasks and dispatches, and ends after the last of them', async () => {
    const played = await start('plain.Server', [scratch()], { jars: ['pgjdbc', 'tomcat', 'annotations'] });
    const requests = played.sent('in_servlet', 2).map(({ unit }) => unit);
    expect(requests[1].id).not.toBe(requests[0].id);
    for (const place of ['submit', 'execute', 'future', 'stage', 'stream', 'async', 'dispatch']) {
      const statements = played.sent(`in_${place}`, place === 'stream' ? 64 : 2);
      const units = statements.map(({ unit }) => unit);
      expect(units, place).toEqual(requests.flatMap((unit) => Array(units.length / 2).fill(unit)));
    }
    const ended = { kind: 'request', name: 'GET /books/*', failed: false };
    for (const statement of [...played.sent('in_dispatch', 2), ...played.sent('before_answer')]) {
      expect(played.endOf(statement)).toMatchObject(ended);
    }
    expect(played.endOf(played.sent('after_answer')[0])).toMatchObject(ended);
    expect(played.sent('afterwards')[0].unit).toBeUndefined();
    expect(JSON.stringify([messagesOf(played), played.ends])).not.toContain('secret');
    expect(played.notes).toEqual([]);
  });

  test('the app has its own variables, and a child has the redirected ones', async () => {
    const played = await start('plain.Parent');
    expect(played.printed('own')).toEqual({ STAGE_HOST: 'db.example' });
    expect(played.printed('child')).toMatchObject({ STAGE_HOST: '127.0.0.1', STAGE_GIVEN: 'given' });
  });
});
