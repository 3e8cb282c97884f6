import { hash } from 'node:crypto';
import type { Node } from 'libpg-query';
import { type Command, readCommand } from './command.js';
import { MAX_SQL_LENGTH, MAX_UNPARSED_LENGTH } from './limits.js';
import { parseSync } from './parser.js';
import type { Query } from './query.js';
import { readQuery } from './query-reader.js';
import { FOLDED } from './scanner.js';
import { TextCache } from './text-cache.js';

/** Must have finished before the first shape is made. */
export { loadModule as loadParser } from './parser.js';

export type ShapeKind = 'select' | 'insert' | 'update' | 'delete' | 'merge' | 'utility' | 'unparsed';

/** What all executions of a statement share, whatever their values and comments. */
export interface Shape {
  readonly id: string;
  /** The template. It holds no literal. */
  readonly text: string;
  readonly kind: ShapeKind;
  readonly query: Query | undefined;
  readonly command: Command | undefined;
  /** For `DECLARE`, the shape of the cursor's query, which has the same placeholders. */
  readonly cursorQuery?: Shape;
  /** True if its values may be credentials, as in `ALTER ROLE`, and so are never shown. */
  readonly secret: boolean;
}

const KINDS: Readonly<Record<string, ShapeKind>> = {
  SelectStmt: 'select',
  InsertStmt: 'insert',
  UpdateStmt: 'update',
  DeleteStmt: 'delete',
  MergeStmt: 'merge',
};
const TAKES_CREDENTIALS = /\b(?:dblink\w*|set_config|crypt|pgp_\w+|format)"? ?\(|\bpg_(?:authid|shadow)\b/i;

/** An app's own setting, such as `app.tenant`, may be given its value as a bare word. */
const CUSTOM_SETTING = /^(set (?:local |session )?[\w"]+\.[\w".]+ ?(?:= ?|to )).+/is;

const SAVEPOINT = /^(savepoint|release savepoint|rollback to savepoint) ("\w{1,63}"|[a-z]+_\w{1,40})$/i;

function parseOne(sql: string): Node | undefined {
  try {
    return parseSync(sql).stmts?.[0]?.stmt;
  } catch {
    return undefined;
  }
}

/** In some places of DDL the grammar wants a constant, so a template that fails is tried with dummies. */
function parseTemplate(template: string): Node | undefined {
  const node = parseOne(template);
  if (node || !template.includes('$')) return node;
  const numbers = template.replace(/(?<![\w$])\$\d+/g, '1');
  const mixed = template
    .replace(
      /(?<=\b(?:with|by|start|increment|cache|minvalue|maxvalue|limit|cost|rows|modulus|remainder) )\$\d+/gi,
      '1',
    )
    .replace(/(?<![\w$])\$\d+/g, "''");
  return parseOne(mixed) ?? parseOne(numbers);
}

const idOf = (text: string) => hash('sha256', text).slice(0, 16);

export function unparsedShape(template: string): Shape {
  // A mistyped password need not be a literal, and after a stray quote any word may be part of a value.
  const text = template.slice(0, MAX_UNPARSED_LENGTH).replace(/(\bpassword\b|\$\d+).+/is, '$1 ...');
  return { id: idOf(text), text, kind: 'unparsed', query: undefined, command: undefined, secret: true };
}

const DECLARE_HEAD = /^declare (?:"[^"]*"|\S+) [a-z ]*?\bfor\b ?/i;

/** Drivers name each cursor anew, so the declarations of one query are many shapes. */
const cursorQueries = new TextCache<Shape>();

function cursorQueryOf(declaration: string): Shape | undefined {
  const text = declaration.replace(DECLARE_HEAD, '');
  if (text === declaration) return undefined;
  const shape = cursorQueries.get(text) ?? makeShape(text);
  cursorQueries.set(text, shape);
  return shape;
}

export function makeShape(spelt: string): Shape {
  const template = spelt.replace(CUSTOM_SETTING, '$1$$1');
  // Some drivers name each savepoint anew, and the parser is slow.
  const [, verb, name] = SAVEPOINT.exec(template) ?? [];
  if (verb && name) {
    const kind = /^s/i.test(verb) ? 'savepoint' : /^ro/i.test(verb) ? 'rollback-to' : undefined;
    const command = kind && ({ kind, name: name.startsWith('"') ? name.slice(1, -1) : name.toLowerCase() } as const);
    return { id: idOf(template), text: template, kind: 'utility', query: undefined, command, secret: true };
  }
  const node = template.length <= MAX_SQL_LENGTH ? parseTemplate(template) : undefined;
  if (!node) return unparsedShape(template);
  const kind = KINDS[Object.keys(node)[0] ?? ''] ?? 'utility';
  try {
    const query = kind === 'utility' ? undefined : readQuery(node);
    // The values of a bulk INSERT's first row are no lookup.
    if (query && kind === 'insert' && template.includes(`)${FOLDED}`)) query.predicates.length = 0;
    const secret = kind === 'utility' || TAKES_CREDENTIALS.test(template);
    const command = readCommand(node, template);
    const shape = { id: idOf(template), text: template, kind, query, command, secret };
    return command?.kind === 'declare' ? { ...shape, cursorQuery: cursorQueryOf(template) } : shape;
  } catch (error) {
    if (error instanceof RangeError) return unparsedShape(template);
    throw error;
  }
}
