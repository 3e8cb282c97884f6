import { descendants } from '../catalog/ddl/nodes.js';
import type { BatchedSql } from '../rules/finding.js';
import type { BatchKey } from '../rules/rule.js';
import { makeRunnable } from './batch/runnable.js';
import { batchSelect, type Rewrite } from './batch/select.js';
import { parametersIn, Source } from './batch/source.js';
import { batchDelete, batchInsert, batchUpdate } from './batch/write.js';

function rewrite(source: Source, keys: readonly BatchKey[], unique: boolean): Rewrite | undefined {
  const { tree } = source;
  const writesInside = [...descendants(tree)].some(
    (node) => 'CommonTableExpr' in node && !('SelectStmt' in (node.CommonTableExpr.ctequery ?? {})),
  );
  if (writesInside) return undefined;
  if ('SelectStmt' in tree) return batchSelect(source, tree.SelectStmt, keys, unique);
  if ('UpdateStmt' in tree) return batchUpdate(source, tree.UpdateStmt, keys);
  if ('DeleteStmt' in tree) return batchDelete(source, tree.DeleteStmt, keys);
  return 'InsertStmt' in tree ? batchInsert(source, tree.InsertStmt, keys) : undefined;
}

function binding(parameters: readonly number[], inserts: boolean): string {
  const names = parameters.map((number) => `$${number}`).join(', ');
  const each = inserts ? 'row' : 'distinct key';
  return parameters.length === 1
    ? `Bind ${names} to an array with an element for each ${each}.`
    : `Bind ${names} to arrays of one length, with a position for each ${each}.`;
}

/**
 * The one statement that does a whole loop's work, or undefined where no equal one is known.
 *
 * `sql` is a shape's text. `keys` are the placeholders whose values changed in the loop, each with its column's type if
 * that is known. `unique` says that they identify at most one row of the table.
 */
export function batchedSql(sql: string, keys: readonly BatchKey[], { unique = false } = {}): BatchedSql | undefined {
  const distinct = [...new Map(keys.map((key) => [key.parameter, key])).values()].sort(
    (a, b) => a.parameter - b.parameter,
  );
  const arrayParameters = distinct.map(({ parameter }) => parameter);
  try {
    const runnable = makeRunnable(sql, new Set(arrayParameters));
    const used = new Set(parametersIn(runnable?.source.tree).map(({ number }) => number));
    if (!runnable || keys.length === 0 || !arrayParameters.every((number) => used.has(number))) return undefined;
    const result = rewrite(runnable.source, distinct, unique);
    if (!result) return undefined;
    const inserts = 'InsertStmt' in new Source(result.sql).tree;
    const lists = runnable.lists.map((number) => `$${number} takes its whole list as an array.`);
    return {
      sql: result.sql,
      arrayParameters,
      note: [binding(arrayParameters, inserts), ...lists, result.reading].join(' '),
    };
  } catch {
    // The shape or its rewrite does not parse, or a part of it has no equal. No advice is better than wrong advice.
    return undefined;
  }
}
