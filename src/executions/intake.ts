import { quote } from '../sql/quote.js';
import { type Slot, type SlotSource, scan } from '../sql/scanner.js';
import { makeShape, type Shape, unparsedShape } from '../sql/shape.js';
import { NO_TAGS, readTags, type Tags } from '../sql/tags.js';
import { detached, TextCache } from '../sql/text-cache.js';
import type { Argument, Session, Shown, Statement } from '../statements/statement.js';
import { argumentOfText, NO_KEY } from '../statements/values.js';
import { NO_BINDING } from './binding.js';
import { type Caller, type Execution, roundMs } from './execution.js';
import { failureOf } from './failure.js';
import { MAX_PREPARED, MAX_SHOWN_LENGTH, MAX_SHOWN_VALUES } from './limits.js';
import { SearchPath } from './search-path.js';

/** One statement of a text. */
interface Part {
  readonly shape: Shape;
  readonly slots: readonly Slot[];
  readonly tags: Readonly<Tags>;
  /** True if slot n is bound parameter n throughout, so that a statement's arguments serve as they are. */
  readonly direct: boolean;
}

/** Pieces of a longer text are copied, so that they do not keep it alive. */
const LONG_TEXT = 2_000;

const partOf = (shape: Shape, slots: readonly Slot[], tags: Readonly<Tags>): Part => ({
  shape,
  slots,
  tags,
  direct: slots.every((slot, at) => slot === at),
});
const TOO_LONG = partOf(unparsedShape('(too long to analyse)'), [], NO_TAGS);
const UNSPLIT = partOf(unparsedShape('(could not be split into statements)'), [], NO_TAGS);

/** Reads SQL texts for all connections, parsing each template once. */
export class Texts {
  private readonly shapes = new TextCache<Shape>();
  private readonly texts = new TextCache<readonly Part[]>();
  private readonly onShape: (shape: Shape, comments: readonly string[], application: string) => void;

  constructor(onShape: (shape: Shape, comments: readonly string[], application: string) => void) {
    this.onShape = onShape;
  }

  shape(template: string, comments: readonly string[] = [], application = ''): Shape {
    let shape = this.shapes.get(template);
    if (!shape) {
      const text = detached(template);
      shape = makeShape(text);
      this.shapes.set(text, shape);
      this.onShape(shape, comments, application);
    }
    return shape;
  }

  parts(sql: string, { session, args }: Statement): readonly Part[] {
    const known = this.texts.get(sql);
    if (known) return known;
    const parts = scan(sql, session.standardStrings).map(({ template, slots, comments }) =>
      partOf(
        this.shape(template, comments, session.application),
        slots,
        readTags(sql.length > LONG_TEXT ? comments.map(detached) : comments),
      ),
    );
    // A text with inlined values or a trace id is unlikely to come again, and would only push others out.
    if (parts.every(({ slots, tags }) => !tags.trace && (slots.length === 0 || args.length > 0))) {
      this.texts.set(sql, parts);
    }
    return parts;
  }
}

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
  private sql: string | undefined;
  private parts: readonly Part[] = [];
  /** Of the current round trip. */
  private led = false;
  private pipelined = false;
  private session: Session | undefined;
  private caller: Caller | undefined;
  private readonly path = new SearchPath();

  constructor(texts: Texts, connectedAt: number, keepsValues: boolean) {
    this.texts = texts;
    this.connectedAt = connectedAt;
    this.keepsValues = keepsValues;
  }

  read(statement: Statement): Execution {
    const caller = this.callerOf(statement);
    let part = this.partOf(statement);
    if (part.shape.command) part = this.follow(part, statement, caller);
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
        shape.secret && !shape.query ? [] : direct ? statement.args : slots.map((slot) => argumentOf(slot, statement)),
      values: this.keepsValues && !shape.secret ? this.valuesOf(part, statement) : undefined,
      tags: part.tags,
      context: statement.context,
      fields: statement.fields,
      cells: statement.cells,
      rows: statement.rows,
      bytes: statement.bytes,
      start: statement.start,
      end: statement.end,
      durationMs: roundMs(statement.durationMs),
      transaction: statement.transaction,
      opensRoundTrip: statement.opensRoundTrip,
      leadsRoundTrip,
      pipelined: this.pipelined,
      error: statement.error && failureOf(statement.error, shape),
      sequence: 0,
      scope: undefined,
      binding: NO_BINDING,
      position: 0,
    };
    this.path.follow(execution);
    return execution;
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
    if (command?.kind === 'execute') return this.executed(part, command.name, command.slots);
    if (statement.error) return part;
    const place = { caller, transaction: statement.transaction };
    if (command?.kind === 'prepare') {
      this.prepared.delete(command.name);
      if (this.prepared.size >= MAX_PREPARED) this.prepared.delete(this.prepared.keys().next().value ?? '');
      this.prepared.set(command.name, partOf(this.texts.shape(command.template), part.slots, part.tags));
    } else if (command?.kind === 'set-path') {
      const names = command.schemas.map((schema) => (typeof schema === 'number' ? text(schema) : schema));
      this.path.set(names.length > 0 ? names.map(quote).join(', ') : undefined, command.local, place);
    } else if (command?.kind === 'set-config' && text(command.name) === 'search_path') {
      this.path.set(text(command.value), command.local, place);
    }
    return part;
  }

  private executed(call: Part, name: string, given: readonly (number | undefined)[]): Part {
    const prepared = this.prepared.get(name);
    if (!prepared) return call;
    const substitute = (origin: SlotSource): Slot =>
      typeof origin === 'string' ? origin : (call.slots[given[origin] ?? -1] ?? -1);
    const slots = prepared.slots.map((slot) =>
      typeof slot === 'object' ? slot.flatMap(substitute) : substitute(slot),
    );
    return partOf(prepared.shape, slots, call.tags === NO_TAGS ? prepared.tags : call.tags);
  }
}
