// The checks that every hook must pass. README.md says what a runtime's program does.
import { realpathSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { z } from 'zod';
import { freePort } from '../../../scripts/postgres.js';
import { createDatabase } from '../../support/database.js';
import { builtHooks, lineAt } from '../support.js';
import { play, RUN } from './play.js';

const whole = z.int().nonnegative();
const KINDS = ['request', 'graphql', 'job', 'command'];
const hello = z.strictObject({ version: z.literal(2), runtime: z.string(), process: z.string(), root: z.string() });
const message = z.strictObject({
  hello: hello.optional(),
  unit: z.strictObject({ id: whole, kind: z.enum(KINDS), name: z.string().optional() }).optional(),
  test: z.strictObject({ id: whole, name: z.string(), file: z.string().optional() }).optional(),
  phase: z.enum(['setup', 'migration']).optional(),
  pagedInMemory: z.literal(true).optional(),
  library: z.string().lowercase().optional(),
  stack: whole.optional(),
  frames: z
    .array(z.tuple([z.string(), whole, z.string()], z.enum(['loop', 'callback', 'package', 'awaits'])))
    .optional(),
  call: whole.optional(),
  models: z.strictObject({ orm: z.string(), tables: z.array(z.looseObject({ name: z.string() })) }).optional(),
  load: z.strictObject({ sql: z.string(), key: whole }).optional(),
});

const has = (frame, flag: string) => frame.slice(3).includes(flag);
const ofApp = ({ frames }) => frames.filter((frame) => !has(frame, 'package'));
const distinct = (values) => new Set(values).size;
const ofStage = (variables) => Object.fromEntries(Object.entries(variables).filter(([name]) => /^STAGE_/.test(name)));

/** Defines the suite for one runtime. */
export function conformance(spec) {
  const acts = new Map();
  let program;
  let database: string;
  beforeAll(async () => {
    database = await createDatabase(
      "CREATE TABLE books (id int PRIMARY KEY, title text); INSERT INTO books VALUES (1, 'A')",
    );
    program = await spec.prepare();
  });

  const context = {
    spec,
    cwd: () => program.cwd,
    password: () => new URL(database).password,
    play: (name: string, options) => play(program, database, name, options),
    /** An act with a door that leads through. It is played once. */
    act(name: string) {
      if (!acts.has(name)) acts.set(name, play(program, database, name));
      return acts.get(name);
    },
    textOf: ([file, line]) => lineAt({ file, line }, program.cwd),
    /** The frame of the line that holds a statement's label. */
    frameOf(statement, label: string) {
      const found = ofApp(statement).find((frame) => context.textOf(frame).includes(label));
      expect(found, `the line of ${label} in ${JSON.stringify(statement.frames)}`).toBeDefined();
      return found;
    },
  };

  describe('every message', () => messages(context));
  describe('statements', () => statements(context));
  describe('units', () => units(context));
  describe('tests', () => tests(context));
  describe('the door', () => door(context));
  describe('variables', () => variables(context));
}

function messages({ spec, act, cwd }) {
  const ACTS = ['statements', 'units', 'tests'];

  test.each(ACTS)('of %s has the form of the contract, and no value', async (name) => {
    const { connections, openings, ends, notes } = await act(name);
    const sent = connections.flatMap((connection) => connection.messages);
    expect(sent.length).toBeGreaterThan(0);
    for (const each of sent) expect(message.safeParse(each).error, JSON.stringify(each)).toBeUndefined();
    expect(JSON.stringify([sent, openings, ends])).not.toContain('hush');
    expect(notes).toEqual([]);
  });

  test.each(ACTS)("of %s: only a connection's first says hello", async (name) => {
    const { connections } = await act(name);
    for (const [first, ...rest] of connections.map((each) => each.messages).filter((each) => each.length)) {
      expect(first.hello).toMatchObject({ version: 2, runtime: spec.runtime });
      expect(realpathSync(first.hello.root)).toBe(realpathSync(cwd()));
      expect(rest.filter((each) => each.hello)).toEqual([]);
    }
  });

  test.each(ACTS)('of %s: a stack has frames at its first use on a connection, and only then', async (name) => {
    for (const connection of (await act(name)).connections) {
      const seen = new Set();
      for (const { stack, frames } of connection.messages.filter((each) => each.stack !== undefined)) {
        expect(frames !== undefined, `frames with stack ${stack}`).toBe(!seen.has(stack));
        seen.add(stack);
      }
    }
  });

  test('names its process by an id that no other has', async () => {
    const [first, second] = [await act('statements'), await act('units')];
    const idOf = ([statement]) => statement.connection.messages[0].hello.process;
    expect(idOf(first.sent('second'))).toBe(idOf(first.sent('plain')));
    expect(idOf(second.sent('afterwards'))).not.toBe(idOf(first.sent('plain')));
  });
}

function statements({ spec, act, frameOf }) {
  const sent = async (label: string, count = 1) => (await act('statements')).sent(label, count);

  test("have the app's frames, innermost first, and nothing else outside a unit", async () => {
    const [plain] = await sent('plain');
    const functions = plain.frames.map(([, , name]) => /(inner|outer)$/.exec(name)?.[1]).filter(Boolean);
    expect(functions).toEqual(['inner', 'outer']);
    expect(frameOf(plain, 'plain')[2]).toMatch(/inner$/);
    for (const [file, , , ...flags] of plain.frames) {
      expect([isAbsolute(file), file.startsWith(builtHooks), flags], file).toEqual([true, false, []]);
    }
    expect([plain.unit, plain.test, plain.phase]).toEqual([undefined, undefined, undefined]);
    frameOf((await sent('with_value'))[0], 'with_value');
  });

  test('have one number for each call path', async () => {
    const repeated = [await sent('in_loop', 3), await sent('in_iterator', 3)];
    for (const same of repeated) expect(distinct(same.map(({ stack }) => stack))).toBe(1);
    const others = [await sent('plain'), await sent('with_value'), await sent('second'), ...repeated];
    expect(distinct(others.map(([{ stack }]) => stack))).toBe(others.length);
  });

  test('have no message when nothing has changed', async () => {
    const [{ stack, connection }] = await sent('in_loop', 3);
    expect(connection.messages.filter((each) => each.stack === stack)).toHaveLength(1);
  });

  test.each(['in_loop', 'in_iterator'])('flag the frame of %s as a loop, and no other', async (label) => {
    const [statement] = await sent(label, 3);
    expect(statement.frames.filter((frame) => has(frame, 'loop'))).toEqual([frameOf(statement, label)]);
  });

  test("flag a package's innermost four frames, and the function that it called", async () => {
    const [statement] = await sent('in_callback');
    const callback = frameOf(statement, 'in_callback');
    expect(ofApp(statement).filter((frame) => has(frame, 'callback'))).toEqual([callback]);
    const packaged = statement.frames.filter((frame) => has(frame, 'package'));
    expect(packaged.map(([file]) => file)).toEqual(Array(4).fill(expect.stringContaining('dispatcher')));
    expect(statement.frames[statement.frames.indexOf(callback) + 1]).toEqual(packaged[0]);
  });

  test("have the innermost 32 of the app's frames", async () => {
    const [statement] = await sent('in_depth');
    expect(ofApp(statement)).toHaveLength(32);
    frameOf(statement, 'in_depth');
  });

  test("each name the library that sent it, and have none of an ORM's frames", async () => {
    const found = [await sent('plain'), await sent('by_orm'), await sent('after_orm')].flat();
    expect(found.map(({ library }) => library)).toEqual(['sql', spec.orm, 'sql']);
    expect(found[1].frames.filter((frame) => has(frame, 'package'))).toEqual([]);
    expect(found[1].frames.length).toBeGreaterThan(0);
  });

  test("come with the ORM's models", async () => {
    const told = (await act('statements')).connections.flatMap((each) => each.messages).filter((each) => each.models);
    for (const { models, hello: _hello, ...rest } of told) expect([models.orm, rest]).toEqual([spec.orm, {}]);
    expect(told.flatMap(({ models }) => models.tables)).toContainEqual(
      expect.objectContaining({ name: expect.stringMatching(/Book$/), table: 'books' }),
    );
  });
}

function units({ spec, act, play, frameOf, textOf }) {
  const plays = (kind: string) => spec.kinds.includes(kind);
  const digests = plays('command') ? 3 : 2;
  const SCRIPT = [
    ['request', 'in_request', 2, /^GET \/books\/\W*(\w+:)?id\W*$/, false],
    ['request', 'in_missing', 1, /^GET \/missing$/, true],
    ['request', 'in_broken', 1, /^GET \/broken$/, true],
    ['job', 'in_job', digests, /digest/i, false],
    ['job', 'in_broken_job', 1, /broken/i, true],
    ['command', 'in_command', 1, /export/i, false],
    ['graphql', 'in_graphql', 1, /^Feed$/, false],
    ['graphql', 'in_broken_graphql', 1, /^Broken$/, true],
  ].filter(([kind]) => plays(kind));

  test.each(SCRIPT)('the %s of %s is named, and its end is told', async (kind, label, count, pattern, failed) => {
    const played = await act('units');
    const name = expect.stringMatching(pattern);
    const found = played.sent(label, count);
    expect(distinct(found.map((statement) => played.endOf(statement)))).toBe(count);
    for (const statement of found) {
      expect(statement.unit).toMatchObject({ kind, name });
      expect(statement.phase).toBeUndefined();
      expect(played.endOf(statement)).toMatchObject({ kind, name, failed });
      frameOf(statement, label);
      expect(ofApp(statement).map(textOf).join('\n')).not.toMatch(/\bstarts\b/);
    }
  });

  test('a request with no statement ends too', async () => {
    const idle = (await act('units')).ends.filter(({ name }) => name === 'GET /idle');
    expect(idle).toMatchObject([{ kind: 'request', failed: false }]);
  });

  test('only a request that was redirected says so', async () => {
    const redirected = (await act('units')).ends.filter((end) => end.redirected);
    expect(redirected).toMatchObject([{ name: 'GET /moved', failed: false, redirected: true }]);
  });

  test('no id ends twice, and no unit outlasts its end', async () => {
    const { ends, sent } = await act('units');
    expect(distinct(ends.map(({ process, id }) => `${process} ${id}`))).toBe(ends.length);
    expect(sent('afterwards')[0].unit).toBeUndefined();
  });

  if (plays('command')) {
    test('a command goes on after the job within it', async () => {
      const { sent } = await act('units');
      expect(sent('after_job')[0].unit).toEqual(sent('in_command')[0].unit);
    });
  }

  test.each([
    ['the door, with its secret', () => act('units'), 'door', 'secret'],
    ['the proxy, with its mark, where there is no door', () => play('units', { door: false }), 'marked', 'mark'],
  ])('ends go on one connection to %s', async (_name, start, via, key) => {
    const played = await start();
    const [statement] = played.sent('in_request', 2);
    const greeting = statement.connection.messages[0].hello;
    const own = played.openings.filter((opening) => opening.hello.process === greeting.process);
    expect(own).toEqual([{ key: played.stage[key], hello: greeting, via }]);
    expect(played.endOf(statement).failed).toBe(false);
  });
}

function tests({ spec, act, frameOf }) {
  test.each([
    ['passes', 'in_passing', false],
    ['fails', 'in_failing', true],
    ['skips', 'in_skipped', true],
  ])('one that %s is named, and its end is told', async (word, label, failed) => {
    const played = await act('tests');
    const [statement] = played.sent(label);
    expect(statement.test.name).toContain(word);
    expect([statement.unit, statement.phase]).toEqual([undefined, undefined]);
    expect(statement.test.file).toBe(frameOf(statement, label)[0]);
    expect(played.endOf(statement, 'test')).toMatchObject({ kind: 'test', name: statement.test.name, failed });
    expect(statement.frames.filter((frame) => has(frame, 'package') || has(frame, 'loop'))).toEqual([]);
  });

  test('a fixture is set-up, and belongs to its test', async () => {
    const { sent } = await act('tests');
    const fixtures = sent('in_fixture', spec.has.includes('parameters') ? 5 : 3);
    for (const { phase } of fixtures) expect(phase).toBe('setup');
    expect(distinct(fixtures.map((fixture) => fixture.test.id))).toBe(fixtures.length);
    expect(fixtures.map((fixture) => fixture.test)).toContainEqual(sent('in_passing')[0].test);
  });

  if (spec.has.includes('parameters')) {
    test('runs with different parameters have one name and two ids', async () => {
      const [first, second] = (await act('tests')).sent('in_rows', 2).map((statement) => statement.test);
      expect(first.name).toContain('rows');
      expect(second.name).toBe(first.name);
      expect(second.id).not.toBe(first.id);
    });
  }

  if (spec.has.includes('call')) {
    test("`call` changes with each of a test's calls of the app", async () => {
      const calls = (await act('tests')).sent('in_call', 6).map(({ call }) => call);
      expect(calls.slice(1).map((call, index) => call !== calls[index])).toEqual([false, true, false, true, false]);
    });
  }
}

function door({ spec, act, play, password }) {
  const expectOwnServer = ({ stdout, url }) => {
    if (!spec.lacks?.includes('reported server'))
      expect(stdout.match(/^server .*/gm)).toEqual(Array(2).fill(`server ${url.host}`));
  };
  const ways = (played) => played.sent('connected', 2).map(({ connection }) => connection.via);

  test('is asked for each connection, which the driver still reports as the app gave it', async () => {
    const played = await act('connect');
    const { stage, url, questions, notes } = played;
    const settings = {
      host: url.hostname,
      port: url.port,
      user: url.username,
      password: url.password,
      dbname: url.pathname.slice(1),
    };
    expect(questions).toMatchObject(Array(2).fill({ secret: stage.secret, settings }));
    expect(Object.values(questions[0].settings).filter((value) => typeof value !== 'string')).toEqual([]);
    expect([ways(played), notes]).toEqual([['marked', 'marked'], []]);
    expectOwnServer(played);
  });

  test("may give a password file's password", async () => {
    const answer = (stage) => ({ port: stage.marked, password: password() });
    expect(ways(await play('connect', { door: answer, password: '' }))).toEqual(['marked', 'marked']);
  });

  test.each([
    ['refuses', async () => ({ refused: 'it is not wanted' }), 'it is not wanted'],
    ['hangs up', async () => undefined, ''],
    ['names a port that is closed', async () => ({ port: await freePort() }), ''],
  ])('when it %s, the app connects as it meant to, and the hook is silent but for a note', async (_name, make, why) => {
    const answer = await make();
    const played = await play('connect', { door: () => answer });
    const { url, connections, notes } = played;
    expect(ways(played)).toEqual(['unmarked', 'unmarked']);
    expect(connections.filter(({ copyData }) => copyData > 0)).toEqual([]);
    expectOwnServer(played);
    expect(played.stderr).toBe((await act('connect')).stderr);
    const detail = expect.stringContaining(why);
    expect(notes).toEqual([{ runtime: spec.runtime, kind: 'unseen', server: url.host, detail }]);
    expect(notes[0].detail).toContain(url.host);
    expect(notes[0].detail).not.toContain(url.password);
  });
}

function variables({ act }) {
  const printed = async (word: string) => ofStage((await act('environment')).printed(word));
  const { STAGE_HOST, STAGE_SERVICE } = RUN.redirects[0];
  const redirected = { STAGE_HOST: STAGE_HOST.redirected, STAGE_MODE: 'disable', STAGE_SERVICE: undefined };
  const own = {
    STAGE_HOST: STAGE_HOST.original,
    STAGE_SERVICE: STAGE_SERVICE.original,
    STAGE_URL: 'postgres://other.example/app',
    STAGE_FIRST: '/hooks',
    STAGE_LAST: '-mine',
    STAGE_PRESENT: '/mine:/hook',
  };
  const added = { STAGE_GIVEN: 'given', STAGE_FIRST: '/hook:/hooks', STAGE_LAST: '-mine -hook' };

  test('are put back at the start, but for one that somebody else has changed', async () => {
    expect(await printed('own')).toEqual(own);
  });

  test('are redirected again for a child, which gets what it lacks of the hook', async () => {
    expect(await printed('inherited')).toEqual({ ...own, ...added, ...redirected });
  });

  test('are added to an empty environment', async () => {
    const loaders = { STAGE_FIRST: '/hook', STAGE_LAST: '-hook', STAGE_PRESENT: '/hook' };
    expect(await printed('emptied')).toEqual({ STAGE_GIVEN: 'given', ...loaders });
    expect((await act('environment')).printed('emptied').KEPT).toBe('1');
  });

  test('are not redirected in a group of which the app has changed one', async () => {
    expect(await printed('changed')).toEqual({ ...own, ...added, STAGE_HOST: 'elsewhere' });
  });

  test('stay as they are in the process that starts children', async () => {
    const played = await act('environment');
    expect(played.printed('later')).toEqual(played.printed('own'));
  });
}
