// Puts a statement's values back into its text, so that the log shows SQL that can be copied and run.
import type { Bound } from '../cures/proof/sample.js';
import type { Execution } from '../executions/execution.js';
import { typeOf } from '../executions/tables.js';
import { Lexer } from '../sql/lexer.js';
import { FOLDED, type Scanned, type SlotSource, scan } from '../sql/scanner.js';
import { MAX_SHOWN_SQL, shownSql } from '../sql/shown.js';
import type { Shown, Statement } from '../statements/statement.js';
import type { LogEntry } from './views.js';

/** What the app sent for one execution. Its text may hold several statements, of which `part` is this one. */
export interface Sent extends Pick<Statement, 'part' | 'shownArgs' | 'session'> {
  readonly sql: string;
}

/** Undefined for a statement that is too long to keep. */
export function sentOf({ sql, part, shownArgs, session }: Statement): Sent | undefined {
  if (sql === undefined) return undefined;
  let size = sql.length;
  for (const value of shownArgs) if (typeof value === 'string') size += value.length;
  return size <= MAX_SHOWN_SQL ? { sql, part, shownArgs, session } : undefined;
}

/** The statements of a text, each with its comments. Empty ones are left out. */
function statementsIn({ sql, session }: Sent): string[] {
  if (!sql.includes(';')) return [sql];
  const lexer = new Lexer(sql, session.standardStrings);
  const statements: string[] = [];
  for (let start = 0, isEmpty = true; start <= sql.length; ) {
    const token = lexer.next();
    if (token === 'end' || (token === 'symbol' && sql[lexer.start] === ';')) {
      if (!isEmpty) statements.push(sql.slice(start, lexer.start));
      [start, isEmpty] = [lexer.start + 1, true];
    } else isEmpty &&= token === 'space' || token === 'comment';
  }
  return statements;
}

/** The execution's own statement. Undefined if that is not what ran, as with the `EXECUTE` of a prepared one. */
function ownStatement({ shape }: Execution, sent: Sent): (Scanned & { readonly text: string }) | undefined {
  const text = statementsIn(sent)[sent.part]?.trim() ?? '';
  const [scanned] = scan(text, sent.session.standardStrings);
  return scanned?.template === shape.text ? { ...scanned, text } : undefined;
}

const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/;
const NUMERIC_TYPE = /^(?:smallint|integer|bigint|int[248]|numeric)$/;

/** Postgres reads a quoted literal as whichever type it needs, so only what is known to be a number goes bare. */
function literal(value: Shown, isNumber: boolean): string {
  if (value === null) return 'NULL';
  if (typeof value === 'string' && !(isNumber && NUMBER.test(value))) return `'${value.replaceAll("'", "''")}'`;
  // A minus sign could join an operator before it, and binds more loosely than a cast after it.
  return `${value}`.startsWith('-') ? `(${value})` : `${value}`;
}

/** The placeholders that are compared with a column of numbers. */
const numericSlots = ({ binding }: Execution): Set<number> =>
  new Set(binding.keyed.flatMap((column) => (NUMERIC_TYPE.test(typeOf(column)) ? column.slots : [])));

/** Replaces each `$n` that stands outside strings and comments. `fill` is given `n - 1`. */
function filled(text: string, standardStrings: boolean, fill: (at: number) => string | undefined): string {
  const lexer = new Lexer(text, standardStrings);
  let [result, copied] = ['', 0];
  for (let token = lexer.next(); token !== 'end'; token = lexer.next()) {
    const value = token === 'parameter' ? fill(Number(text.slice(lexer.start + 1, lexer.end)) - 1) : undefined;
    if (value === undefined) continue;
    result += text.slice(copied, lexer.start) + value;
    copied = lexer.end;
  }
  return result + text.slice(copied);
}

const isCut = (value: Shown | undefined) => value === undefined || /…$|\uFFFD/.test(`${value}`);

type SentSql = Pick<LogEntry, 'sent' | 'sentInPart'>;

/** For a statement whose text was not kept, as in a capture. A list was kept as one value, its items joined by commas. */
function fromShape(execution: Execution, values: readonly Shown[]): SentSql {
  const { shape, args } = execution;
  const numeric = numericSlots(execution);
  const lists = [...shape.text.matchAll(/\$(\d+)(::[^$/]+?)? \/\*, \.\.\. \*\//g)];
  const casts = new Map(lists.map(([, number, cast = '']) => [Number(number) - 1, cast]));
  const text = lists.reduce((sql, [list]) => sql.replace(list, () => list.slice(0, -FOLDED.length)), shape.text);
  // The further rows of an INSERT were not kept.
  let isWhole = !text.includes(FOLDED);
  const sql = filled(text, true, (slot) => {
    const [value, cast] = [values[slot], casts.get(slot)];
    isWhole &&= !isCut(value);
    if (value === undefined) return undefined;
    if (cast === undefined) return literal(value, numeric.has(slot));
    const items = `${value}`.split(', ');
    isWhole &&= items.length === [args[slot]].flat().length;
    return items.map((item) => literal(item === 'NULL' ? null : item, numeric.has(slot))).join(`${cast}, `);
  });
  return { sent: shownSql(sql), sentInPart: !isWhole || sql.length > MAX_SHOWN_SQL || undefined };
}

/** The statement as the app sent it, with its bound values as literals. Nothing, where values are withheld. */
export function sentSql(execution: Execution, sent: Sent | undefined): SentSql {
  if (!execution.values) return {};
  const own = sent && ownStatement(execution, sent);
  if (!own) return fromShape(execution, execution.values);
  const numbers = new Set([...numericSlots(execution)].flatMap((slot) => own.slots[slot] ?? []));
  const sql = filled(own.text, sent.session.standardStrings, (at) => {
    const value = sent.shownArgs[at];
    return value === undefined ? undefined : literal(value, numbers.has(at));
  });
  return { sent: sql, sentInPart: sent.shownArgs.some(isCut) || undefined };
}

/** The whole of each list that the shape folded into one placeholder, by its slot. A list with a NULL is left out. */
export function sentLists(execution: Execution, sent: Sent): Map<number, Bound> {
  const textOf = (source: SlotSource) => {
    const value = typeof source === 'string' ? source : sent.shownArgs[source];
    return value === null || (typeof source === 'number' && isCut(value)) ? [] : `${value}`;
  };
  const lists = new Map<number, Bound>();
  for (const [at, slot] of ownStatement(execution, sent)?.slots.entries() ?? []) {
    if (typeof slot !== 'object') continue;
    const items = slot.flatMap(textOf);
    if (items.length === slot.length) lists.set(at, items);
  }
  return lists;
}
