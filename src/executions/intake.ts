import { quote } from '../sql/quote.js';
import type { Slot, SlotSource } from '../sql/scanner.js';
import type { Shape } from '../sql/shape.js';
import { NO_TAGS } from '../sql/tags.js';
import { detached } from '../sql/text-cache.js';
import { MAX_MESSAGE_BYTES, MAX_PENDING_BYTES } from '../statements/limits.js';
import type { Argument, Session, Shown, Statement, StatementSink } from '../statements/statement.js';
import { argumentOfText, NO_KEY } from '../statements/values.js';
import { NO_BINDING } from './binding.js';
import { type Caller, type Execution, roundMs } from './execution.js';
import { failureOf } from './failure.js';
import { MAX_PREPARED, MAX_SHOWN_LENGTH, MAX_SHOWN_VALUES } from './limits.js';
import { withoutMistyped } from './mistyped.js';
import { SearchPath } from './search-path.js';
import { LONG_TEXT, type Part, partOf, type Texts, TOO_LONG, UNSPLIT } from './texts.js';

/** So many executions of a statement whose values were not read may be a loop. */
const UNREAD_IN_A_LOOP = 3;
const UNREAD = `values were not read, as a message was over ${MAX_MESSAGE_BYTES / 2 ** 20} MiB or ${MAX_PENDING_BYTES / 2 ** 20} MiB awaited an answer`;
const forgotten = () => `a connection had more than ${MAX_PREPARED.toLocaleString('en-US')} PREPAREs`;

function argumentOf(slot: Slot, statement: Statement): Argument {
  if (typeof slot === 'string') return argumentOfText(slot);
  if (typeof slot === 'number') return statement.args[slot] ?? NO_KEY;
  return slot.flatMap((origin) => argumentOf(origin, statement));
}

function shownOf(slot: Slot, statement: Statement): Shown {
  if (typeof slot === 'number') return statement.shownArgs[slot] ?? null;
  const text =
    typeof slot === 'string'
      ? slot
      : slot
          .slice(0, MAX_SHOWN_VALUES)
          .map((origin) => shownOf(origin, statement) ?? 'NULL')
          .join(', ');
  const cut = text.length > MAX_SHOWN_LENGTH ? `${text.slice(0, MAX_SHOWN_LENGTH)}…` : text;
  return (statement.sql?.length ?? 0) > LONG_TEXT ? detached(cut) : cut;
}

/** Turns one connection's statements into executions, following its SQL-level PREPAREs and its search path. */
export class Intake {
  private readonly texts: Texts;
  private readonly connectedAt: number;
  private readonly keepsValues: boolean;
  private readonly prepared = new Map<string, Part>();
  private readonly lost: StatementSink['lost'] | undefined;
  private hasForgotten = false;
  private sql: string | undefined;
  private parts: readonly Part[] = [];
  /** Of the current round trip. */
  private led = false;
  private pipelined = false;
  private session: Session | undefined;
  private caller: Caller | undefined;
  private readonly path = new SearchPath();

  constructor(texts: Texts, connectedAt: number, keepsValues: boolean, lost?: StatementSink['lost']) {
    this.lost = lost;
    this.texts = texts;
    this.connectedAt = connectedAt;
    this.keepsValues = keepsValues;
  }

  read(statement: Statement): Execution {
    const caller = this.callerOf(statement);
    let part = this.partOf(statement);
    if (part.shape.command) part = this.follow(part, statement, caller);
    if (statement.error) part = this.failed(part, statement.error.code);
    else if (statement.argsUnread) this.noteUnread(part.shape);
    const { shape, slots, direct } = part;
    if (statement.opensRoundTrip) {
      this.led = false;
      this.pipelined = statement.pipelined;
    }
    const leadsRoundTrip = !this.led && shape.query !== undefined;
    this.led ||= leadsRoundTrip;
    const execution: Execution = {
      caller,
      shape,
      args:
        shape.secret && !shape.query && !shape.cursorQuery
          ? []
          : direct
            ? statement.args
            : slots.map((slot) => argumentOf(slot, statement)),
      values: this.keepsValues && !shape.secret ? this.valuesOf(part, statement) : undefined,
      tags: part.tags,
      context: statement.context,
      fields: statement.fields,
      cells: statement.cells,
      members: statement.members,
      rows: statement.rows,
      bytes: statement.bytes,
      start: statement.start,
      end: statement.end,
      durationMs: roundMs(statement.durationMs),
      transaction: statement.transaction,
      opensRoundTrip: statement.opensRoundTrip,
      leadsRoundTrip,
      pipelined: this.pipelined,
      streamed: statement.streamed === true,
      error: statement.error && failureOf(statement.error, shape),
      sequence: 0,
      scope: undefined,
      binding: NO_BINDING,
      position: 0,
      lane: 0,
      laneIndex: 0,
      laneStep: 0,
      requestNumber: 0,
      opensRequest: false,
      settled: false,
      reported: false,
    };
    this.path.follow(execution);
    return execution;
  }

  private failed(part: Part, code: string): Part {
    const text = withoutMistyped(part.shape, code);
    return text === part.shape.text ? part : { ...part, shape: this.texts.shape(text) };
  }

  private noteUnread(shape: Shape): void {
    const times = (this.texts.unread.get(shape) ?? 0) + 1;
    this.texts.unread.set(shape, times);
    if (times >= UNREAD_IN_A_LOOP) this.lost?.(times === UNREAD_IN_A_LOOP ? times : 1, UNREAD);
  }

  private valuesOf({ slots, direct }: Part, statement: Statement): readonly Shown[] {
    if (direct && slots.length <= MAX_SHOWN_VALUES) return statement.shownArgs;
    return slots.slice(0, MAX_SHOWN_VALUES).map((slot) => shownOf(slot, statement));
  }

  private partOf(statement: Statement): Part {
    const { sql } = statement;
    if (sql === undefined) return TOO_LONG;
    if (sql !== this.sql) this.parts = this.texts.parts(sql, statement);
    const part = this.parts[statement.part] ?? UNSPLIT;
    // An idle connection must not hold on to a huge text.
    const spent = sql.length > LONG_TEXT && statement.part >= this.parts.length - 1;
    this.sql = spent ? undefined : sql;
    if (spent) this.parts = [];
    return part;
  }

  private callerOf(statement: Statement): Caller {
    const { session } = statement;
    const searchPath = this.path.of(statement);
    if (!this.caller || session !== this.session || searchPath !== this.caller.searchPath) {
      const { connection, server, database, user, application } = session;
      this.caller = { connection, connectedAt: this.connectedAt, server, database, user, application, searchPath };
      this.session = session;
    }
    return this.caller;
  }

  /** Notes a command's effect on the connection, and returns the statement that it really runs. */
  private follow(part: Part, statement: Statement, caller: Caller): Part {
    const { command } = part.shape;
    const text = (slot: number) => String(shownOf(part.slots[slot] ?? '', statement) ?? '');
    if (command?.kind === 'execute') return this.executed(part, command.name, command.slots, statement);
    if (statement.error) return part;
    const place = { caller, transaction: statement.transaction };
    if (command?.kind === 'prepare') {
      this.prepared.delete(command.name);
      if (this.prepared.size >= MAX_PREPARED) {
        this.prepared.delete(this.prepared.keys().next().value ?? '');
        this.hasForgotten = true;
      }
      this.prepared.set(command.name, partOf(this.texts.shape(command.template), part.slots, part.tags));
    } else if (command?.kind === 'set-path') {
      const names = command.schemas.map((schema) => (typeof schema === 'number' ? text(schema) : schema));
      this.path.set(names.length > 0 ? names.map(quote).join(', ') : undefined, command.local, place);
    } else if (command?.kind === 'set-config' && text(command.name) === 'search_path') {
      this.path.set(text(command.value), command.local, place);
    }
    return part;
  }

  private executed(call: Part, name: string, given: readonly (number | undefined)[], { error }: Statement): Part {
    const prepared = this.prepared.get(name);
    if (!prepared) {
      if (this.hasForgotten && !error) this.lost?.(1, forgotten());
      return call;
    }
    // The one that is forgotten first is the one used longest ago.
    this.prepared.delete(name);
    this.prepared.set(name, prepared);
    const substitute = (origin: SlotSource): Slot =>
      typeof origin === 'string' ? origin : (call.slots[given[origin] ?? -1] ?? -1);
    const slots = prepared.slots.map((slot) =>
      typeof slot === 'object' ? slot.flatMap(substitute) : substitute(slot),
    );
    return partOf(prepared.shape, slots, call.tags === NO_TAGS ? prepared.tags : call.tags);
  }
}
