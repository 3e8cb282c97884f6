import type { Node, TypeName } from 'libpg-query';

export const strings = (nodes: readonly Node[] = []): string[] =>
  nodes.flatMap((node) => ('String' in node ? [node.String.sval ?? ''] : []));

/** Every node in a tree. */
export function descendants(tree: unknown, found: Node[] = []): Node[] {
  if (typeof tree !== 'object' || tree === null) return found;
  if (!Array.isArray(tree)) found.push(tree as Node);
  for (const child of Object.values(tree)) descendants(child, found);
  return found;
}

export const columnsIn = (tree: unknown): string[] =>
  descendants(tree).flatMap((node) => ('ColumnRef' in node ? strings(node.ColumnRef.fields).slice(-1) : []));

/** The name that Postgres derives for an expression, as an output column or in an index's name. */
export function derivedName(node: Node | undefined): string | undefined {
  if (!node) return undefined;
  if ('ColumnRef' in node) return strings(node.ColumnRef.fields).at(-1);
  if ('FuncCall' in node) return strings(node.FuncCall.funcname).at(-1);
  if ('TypeCast' in node) return derivedName(node.TypeCast.arg) ?? strings(node.TypeCast.typeName?.names).at(-1);
  if ('CollateClause' in node) return derivedName(node.CollateClause.arg);
  if ('CoalesceExpr' in node) return 'coalesce';
  if ('CaseExpr' in node) return 'case';
  return undefined;
}

const SPELLINGS = new Map(
  Object.entries({
    smallint: ['int2', 'smallserial', 'serial2'],
    integer: ['int4', 'serial', 'serial4'],
    bigint: ['int8', 'bigserial', 'serial8'],
    real: ['float4'],
    'double precision': ['float8'],
    boolean: ['bool'],
    'character varying': ['varchar'],
    'bit varying': ['varbit'],
    '"bit"': ['bit'],
    '"char"': ['char'],
    'time without time zone': ['time'],
    'time with time zone': ['timetz'],
    'timestamp without time zone': ['timestamp'],
    'timestamp with time zone': ['timestamptz'],
  }).flatMap(([spelling, names]) => names.map((name) => [name, spelling] as const)),
);

const quote = (name: string) => (/^[a-z_][a-z0-9_]*$/.test(name) ? name : `"${name.replaceAll('"', '""')}"`);

/** A type as `format_type` spells it. */
export function typeOf(type: TypeName | undefined): string {
  const names = strings(type?.names).filter((name) => name !== 'pg_catalog');
  return (SPELLINGS.get(names.join('.')) ?? names.map(quote).join('.')) + (type?.arrayBounds ? '[]' : '');
}
