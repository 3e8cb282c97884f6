import { Collector } from '../../src/engine/collector.js';
import { Intake } from '../../src/executions/intake.js';
import { Texts } from '../../src/executions/texts.js';
import { isMinor } from '../../src/places/rank.js';
import { loadParser } from '../../src/sql/shape.js';
import { UTF8 } from '../../src/wire/encoding.js';
import { keyOfText } from '../../src/wire/key.js';
import { addMembers, mayHaveMembers } from '../../src/wire/members.js';

await loadParser();

/** A seeded generator of numbers in [0, 1). */
export function seeded(seed) {
  let state = seed * 2654435761 + 1;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) / 2 ** 32 + 0.5;
  };
}

export const range = (count, from = 1) => Array.from({ length: count }, (_, at) => from + at);

/** A statement and its answer. `rows` are objects with the same keys, in the order of the select list. */
export const query = (sql, args = [], rows = []) => ({ sql, args, rows });

const keyOf = (value) =>
  Array.isArray(value) ? value.map(keyOf) : value === null ? Number.NaN : keyOfText(String(value));

const isNested = (value) => typeof value === 'object' && value !== null;
const typeOfText = (text) => (/^\d{4}-\d\d-\d\d$/.test(text) ? 1082 : 25);
const typeOf = (value) =>
  Array.isArray(value) ? 1007 : isNested(value) ? 3802 : typeof value === 'string' ? typeOfText(value) : 23;

function membersIn(values) {
  const members = [];
  for (const [cell, value] of values.entries()) {
    const kind = Array.isArray(value) ? 'array' : isNested(value) ? 'json' : typeof value === 'string' && 'text';
    if (!kind) continue;
    const bytes = Buffer.from({ array: `{${value}}`, json: JSON.stringify(value), text: value }[kind]);
    if (mayHaveMembers(kind, bytes, 0, bytes.length))
      addMembers(kind, false, bytes, 0, bytes.length, UTF8, cell, members);
  }
  return members.length > 0 ? members : undefined;
}

/**
 * Traffic with made-up timing, for the schedules that a live test cannot produce at will: thousands of interleavings,
 * pauses of minutes, hundreds of thousands of statements. It enters where decoded statements do.
 */
export class Simulation {
  now = 1_000_000;
  collector;
  sink;
  #texts = new Texts(() => {});
  #connections = new Map();
  #fields = new Map();

  /** `sink` takes the executions in place of the collector. */
  constructor(schema = '', policy = {}, sink = undefined) {
    this.collector = new Collector({ rules: {}, ignore: [], appCode: [], rttMs: 1, ...policy });
    this.sink = sink ?? this.collector;
    for (const sql of schema.split(';').filter((it) => it.trim())) this.run(query(sql));
    this.now += 60_000;
  }

  /** Runs statements one after another. */
  run(statements, { connection = 1, pause = 0.2 } = {}) {
    for (const statement of [statements].flat()) {
      this.#emit(statement, connection, this.now, this.now + 0.3);
      this.now += 0.3 + pause;
    }
    return this;
  }

  /** Says that a unit has ended, as its hook would. */
  endUnit(id, unitKind = 'request') {
    this.sink.event({ kind: 'unit-ended', id, unitKind, failed: false });
    return this;
  }

  /** Opens a connection now. Those that are just used have been open all along. */
  connect(connection, at = this.now) {
    const session = { connection, database: 'app', user: 'app', application: '', standardStrings: true };
    this.#connections.set(connection, { session, intake: new Intake(this.#texts, at, false), count: 0, open: false });
  }

  /**
   * Runs requests at once over a pool. A request is a list of steps, and a step is a statement or an array of statements
   * that are sent together. With `pinned` a request keeps its connection; else each statement queues for one.
   * The app takes up to `think` milliseconds between steps. A request that has a hook's unit ends it.
   */
  runConcurrently(requests, { pool = 10, pinned = false, inFlight = requests.length, think = 0.1, random }) {
    const free = range(pool);
    const queue = [];
    const events = [];
    const waiting = [...requests];
    const later = (ms, action) => events.push({ time: this.now + ms, action });
    const acquire = (use) => (free.length > 0 ? use(free.pop()) : queue.push(use));
    const release = (connection) => (queue.length > 0 ? queue.shift()(connection) : free.push(connection));
    const send = (statement, connection, done) => {
      const start = this.now;
      later(0.2 + 2 * random() ** 3, () => {
        this.#emit(statement, connection, start, this.now);
        later(0.01, done);
      });
    };
    const advance = (steps, own, unit) => {
      if (steps.length === 0) {
        if (unit) this.endUnit(unit.id, unit.kind);
        if (own) release(own);
        return begin();
      }
      const statements = [steps[0]].flat();
      let open = statements.length;
      const done = () => --open === 0 && later(think * random(), () => advance(steps.slice(1), own, unit));
      for (const statement of statements) {
        if (own) send(statement, own, done);
        else acquire((connection) => send(statement, connection, () => [release(connection), done()]));
      }
    };
    const begin = () => {
      const steps = waiting.shift();
      const unit = steps?.[0]?.context?.unit;
      if (steps && pinned) acquire((connection) => advance(steps.flat(), connection, unit));
      else if (steps) advance(steps, undefined, unit);
    };
    for (const at of range(inFlight)) later((think / 10) * at, begin);
    while (events.length > 0) {
      const { time, action } = events.sort((a, b) => b.time - a.time).pop();
      this.now = time;
      action();
    }
    return this;
  }

  report() {
    const report = this.collector.report([]);
    if (!report.complete) throw new Error(report.notices.map(({ message }) => message).join('\n'));
    return report;
  }

  /** Without those of the minor rules, as these schemas lack indexes and their results may be large. */
  majorFindings() {
    return this.report().findings.filter((it) => !isMinor(it));
  }

  /** Each finding as `confidence rule table statements`. */
  findings() {
    return this.majorFindings()
      .map(({ confidence, rule, table, statements }) => `${confidence} ${rule} ${table} ${statements}`)
      .sort();
  }

  /** Each finding as `confidence title statements`. */
  titles() {
    return this.majorFindings()
      .map(({ confidence, title, statements }) => `${confidence} ${title} ${statements}`)
      .sort();
  }

  #emit({ sql, args, rows, context, rowCount = rows.length }, connection, start, end) {
    if (!this.#connections.has(connection)) this.connect(connection, 0);
    const state = this.#connections.get(connection);
    if (sql === 'BEGIN') Object.assign(state, { open: true, count: state.count + 1 });
    const columns = Object.entries(rows[0] ?? {}).map(([name, value]) => [name, typeOf(value)]);
    const fields =
      this.#fields.get(String(columns)) ??
      columns.map(([name, typeOid]) => ({ name, typeOid, tableOid: 0, columnNumber: 0 }));
    this.#fields.set(String(columns), fields);
    const values = rows.flatMap((row) => Object.values(row));
    const execution = state.intake.read({
      session: state.session,
      sql,
      part: 0,
      args: args.map(keyOf),
      shownArgs: args,
      fields,
      cells: values.map((value) => (isNested(value) ? Number.NaN : keyOf(value))),
      members: membersIn(values),
      rows: rowCount,
      bytes: 20 * rows.length,
      start,
      end,
      durationMs: end - start,
      transaction: state.open ? state.count : 0,
      opensRoundTrip: true,
      pipelined: false,
    });
    this.sink.execution({ ...execution, context });
    if (sql === 'COMMIT' || sql === 'ROLLBACK') state.open = false;
  }
}
