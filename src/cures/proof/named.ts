// The names in a statement that Postgres will look up in its catalog.
import type { ColumnRef, Node, RangeVar, TypeName } from 'libpg-query';
import { descendants } from '../../catalog/ddl/nodes.js';
import { namesOf } from '../../sql/nodes.js';
import { parseSync } from '../../sql/parser.js';

export interface Named {
  /** A `field` is a column's name, or else a call of a function with one argument: `t.f` can mean `f(t)`. */
  readonly kind: 'relation' | 'function' | 'field' | 'operator' | 'type';
  readonly schema?: string;
  readonly name: string;
}

/** IN, BETWEEN, CASE and USING compare by these without naming them. */
const IMPLIED = ['=', '<>', '<', '<=', '>', '>='].map((name): Named => ({ kind: 'operator', name }));

/** Some nodes are wrapped in their type's name and some are not, so they are told by their fields. */
type Part = RangeVar &
  TypeName &
  ColumnRef &
  Partial<Record<'funcname' | 'method' | 'operName' | 'useOp' | 'indirection', Node[]>> & {
    readonly A_Expr?: { readonly name?: Node[] };
  };

function qualified(kind: Named['kind'], parts: Node[] | undefined): Named[] {
  const [name, schema] = Array.isArray(parts) ? namesOf(parts).reverse() : [];
  return name ? [{ kind, schema, name }] : [];
}

function namedBy(part: Part): Named[] {
  const fields = [...namesOf(part.fields).slice(1), ...namesOf(part.indirection)];
  return [
    ...(part.relname ? [{ kind: 'relation' as const, schema: part.schemaname, name: part.relname }] : []),
    ...[part.funcname, part.method].flatMap((it) => qualified('function', it)),
    ...[part.A_Expr?.name, part.operName, part.useOp].flatMap((it) => qualified('operator', it)),
    ...qualified('type', part.names),
    ...fields.map((name): Named => ({ kind: 'field', name })),
  ];
}

export const namedIn = (sql: string): Named[] => [
  ...IMPLIED,
  ...(descendants(parseSync(sql).stmts?.[0]?.stmt) as Part[]).flatMap(namedBy),
];
