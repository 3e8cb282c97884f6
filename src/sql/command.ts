import type { Node, VariableSetStmt } from 'libpg-query';
import { namesOf, slotOf, targetsOf } from './nodes.js';

/** A statement that changes how later ones must be read. */
export type Command =
  /** `node` is absent where the wire cannot show what changed, as in a DO block. */
  | { readonly kind: 'ddl'; readonly node?: Node }
  | { readonly kind: 'create-database'; readonly name: string; readonly template: string | undefined }
  | { readonly kind: 'drop-database'; readonly name: string }
  /** It may write to any table. A COPY adds its rows to the one that it `fills`. */
  | { readonly kind: 'opaque-write'; readonly fills?: { readonly schema?: string; readonly name: string } }
  | { readonly kind: 'truncate'; readonly tables: readonly string[]; readonly cascades: boolean }
  | { readonly kind: 'begin' }
  | { readonly kind: 'end'; readonly commits: boolean }
  | { readonly kind: 'savepoint' | 'rollback-to'; readonly name: string }
  /** `template` is the prepared statement's own text. */
  | { readonly kind: 'prepare'; readonly name: string; readonly template: string }
  | { readonly kind: 'execute'; readonly name: string; readonly slots: readonly (number | undefined)[] }
  | { readonly kind: 'declare' | 'fetch'; readonly name: string }
  /** Each schema is a name, or the slot that holds it. With none, the path goes back to its default. */
  | { readonly kind: 'set-path'; readonly schemas: readonly (string | number)[]; readonly local: boolean }
  /** A call of `set_config`, with the slots of the setting's name and value. */
  | { readonly kind: 'set-config'; readonly name: number; readonly value: number; readonly local: boolean };

const DDL = new Set(
  `CreateStmt CreateTableAsStmt CreateForeignTableStmt CreateSchemaStmt CreateExtensionStmt AlterTableStmt
   AlterObjectSchemaStmt AlterRoleSetStmt AlterDatabaseSetStmt IndexStmt ViewStmt RenameStmt DropStmt DropOwnedStmt
   ImportForeignSchemaStmt`.split(/\s+/),
);
const PREPARE_HEAD = /^prepare (?:"[^"]*"|[^\s(]+) ?(?:\(.*?\) ?)?as\b ?/i;

function setPath({ name, kind, args = [], is_local = false }: VariableSetStmt): Command | undefined {
  if (name !== 'search_path' && kind !== 'VAR_RESET_ALL') return undefined;
  const schemas = args.map((arg) => ('A_Const' in arg ? (arg.A_Const.sval?.sval ?? '') : (slotOf(arg) ?? '')));
  return { kind: 'set-path', schemas, local: is_local };
}

function setConfig(call: Node | undefined): Command | undefined {
  if (!call || !('FuncCall' in call) || namesOf(call.FuncCall.funcname).at(-1) !== 'set_config') return undefined;
  const [first, second, third] = call.FuncCall.args ?? [];
  const name = slotOf(first);
  const value = slotOf(second);
  const local = third !== undefined && 'A_Const' in third && third.A_Const.boolval?.boolval === true;
  return name === undefined || value === undefined ? undefined : { kind: 'set-config', name, value, local };
}

function templateOption(options: readonly Node[] = []): string | undefined {
  for (const option of options) {
    const value = 'DefElem' in option && option.DefElem.defname === 'template' ? option.DefElem.arg : undefined;
    if (value && 'String' in value) return value.String.sval;
  }
  return undefined;
}

export function readCommand(node: Node, template: string): Command | undefined {
  if ('SelectStmt' in node) {
    if (node.SelectStmt.intoClause) return { kind: 'ddl', node };
    return setConfig(targetsOf(node.SelectStmt.targetList?.slice(0, 1))[0]?.val);
  }
  if ('TransactionStmt' in node) {
    const { kind = '', savepoint_name: name = '' } = node.TransactionStmt;
    if (/(BEGIN|START)$/.test(kind)) return { kind: 'begin' };
    if (/(SAVEPOINT|ROLLBACK_TO)$/.test(kind)) return { kind: kind.endsWith('TO') ? 'rollback-to' : 'savepoint', name };
    return /(COMMIT|ROLLBACK|PREPARE)$/.test(kind) ? { kind: 'end', commits: !kind.endsWith('ROLLBACK') } : undefined;
  }
  if ('VariableSetStmt' in node) return setPath(node.VariableSetStmt);
  if ('DiscardStmt' in node && node.DiscardStmt.target === 'DISCARD_ALL') {
    return { kind: 'set-path', schemas: [], local: false };
  }
  if ('PrepareStmt' in node) {
    return { kind: 'prepare', name: node.PrepareStmt.name ?? '', template: template.replace(PREPARE_HEAD, '') };
  }
  if ('ExecuteStmt' in node) {
    return { kind: 'execute', name: node.ExecuteStmt.name ?? '', slots: (node.ExecuteStmt.params ?? []).map(slotOf) };
  }
  if ('DeclareCursorStmt' in node) return { kind: 'declare', name: node.DeclareCursorStmt.portalname ?? '' };
  if ('FetchStmt' in node && !node.FetchStmt.ismove) return { kind: 'fetch', name: node.FetchStmt.portalname ?? '' };
  if ('CreatedbStmt' in node) {
    const { dbname: name = '', options } = node.CreatedbStmt;
    return { kind: 'create-database', name, template: templateOption(options) };
  }
  if ('DropdbStmt' in node) return { kind: 'drop-database', name: node.DropdbStmt.dbname ?? '' };
  if ('DoStmt' in node) return { kind: 'ddl' };
  if ('TruncateStmt' in node) {
    const tables = (node.TruncateStmt.relations ?? []).map((it) => ('RangeVar' in it && it.RangeVar.relname) || '');
    return { kind: 'truncate', tables, cascades: node.TruncateStmt.behavior === 'DROP_CASCADE' };
  }
  if ('CallStmt' in node) return { kind: 'opaque-write' };
  if ('CopyStmt' in node && node.CopyStmt.is_from) {
    const { schemaname: schema, relname: name = '' } = node.CopyStmt.relation ?? {};
    return { kind: 'opaque-write', fills: { schema, name } };
  }
  return DDL.has(Object.keys(node)[0] ?? '') ? { kind: 'ddl', node } : undefined;
}
