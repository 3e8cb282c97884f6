import type { Node, SelectStmt } from 'libpg-query';
import { derivedName, strings, typeOf } from './nodes.js';
import type { DdlScope } from './scope.js';

/** A result column, or undefined for any number of unknown ones. */
export type OutputColumn = { readonly name: string; readonly type: string } | undefined;

interface ColumnSource {
  readonly alias: string | undefined;
  readonly columns: readonly OutputColumn[];
}

function sourcesOf(scope: DdlScope, from: Node | undefined, hidden: readonly (string | undefined)[]): ColumnSource[] {
  if (from && 'RangeVar' in from) {
    const { alias, relname } = from.RangeVar;
    const table = hidden.includes(relname) || alias?.colnames ? undefined : scope.table(from.RangeVar);
    return [{ alias: alias?.aliasname ?? relname, columns: table?.columns ?? [undefined] }];
  }
  if (from && 'RangeSubselect' in from && !from.RangeSubselect.alias?.colnames) {
    return [{ alias: from.RangeSubselect.alias?.aliasname, columns: outputOf(scope, from.RangeSubselect.subquery) }];
  }
  const unknown = { alias: undefined, columns: [undefined] };
  if (!from || !('JoinExpr' in from)) return [unknown];
  const { larg, rarg, usingClause, isNatural } = from.JoinExpr;
  // These joins merge and reorder the columns of `*`.
  const merged = usingClause || isNatural ? [unknown] : [];
  return [...sourcesOf(scope, larg, hidden), ...sourcesOf(scope, rarg, hidden), ...merged];
}

function selectOutput(scope: DdlScope, select: SelectStmt): OutputColumn[] {
  if (select.larg) return selectOutput(scope, select.larg);
  if (!select.targetList) return [undefined];
  const ctes = (select.withClause?.ctes ?? []).map((cte) =>
    'CommonTableExpr' in cte ? cte.CommonTableExpr.ctename : '',
  );
  const sources = (select.fromClause ?? []).flatMap((from) => sourcesOf(scope, from, ctes));
  return select.targetList.flatMap((target): OutputColumn[] => {
    const { name: alias, val } = 'ResTarget' in target ? target.ResTarget : {};
    const name = alias ?? derivedName(val) ?? '?column?';
    if (!val || !('ColumnRef' in val))
      return [{ name, type: val && 'TypeCast' in val ? typeOf(val.TypeCast.typeName) : '' }];
    const parts = strings(val.ColumnRef.fields);
    const column = parts.length === val.ColumnRef.fields?.length ? parts.pop() : undefined;
    const table = parts.at(-1);
    const visible = sources.filter((source) => !table || source.alias === table).flatMap((source) => source.columns);
    if (column === undefined) return visible.length > 0 ? visible : [undefined];
    return [{ name, type: visible.find((candidate) => candidate?.name === column)?.type ?? '' }];
  });
}

/** The columns that a query returns. Only columns and casts have a known type. */
export const outputOf = (scope: DdlScope, query: Node | undefined): OutputColumn[] =>
  query && 'SelectStmt' in query ? selectOutput(scope, query.SelectStmt) : [undefined];
