import { descendants } from '../catalog/ddl/nodes.js';
import type { BatchedSql } from '../rules/finding.js';
import type { BatchKey } from '../rules/rule.js';
import { columnOf } from './batch/keys.js';
import { describePlaceholders } from './batch/placeholders.js';
import { makeRunnable } from './batch/runnable.js';
import { batchSelect, type Rewrite } from './batch/select.js';
import { parametersIn, Source } from './batch/source.js';
import { looselyTyped } from './batch/untyped.js';
import { batchUpdate, type ColumnTypes } from './batch/update.js';
import { batchWalk } from './batch/walk.js';
import { batchDelete, batchInsert } from './batch/write.js';

export interface LoopFacts {
  /** True if the keys identify at most one row of the table. */
  readonly unique?: boolean;
  /** Those of the table that a write changes. */
  readonly types?: ColumnTypes;
  /** For a walk along a tree, the column that gives the next key. */
  readonly next?: string;
}

export interface Batching extends Pick<Rewrite, 'keyOutputs'> {
  readonly batched: BatchedSql;
}

function rewrite(source: Source, keys: readonly BatchKey[], facts: LoopFacts): Rewrite | undefined {
  const { tree } = source;
  const { unique = false, types = {}, next } = facts;
  const writesInside = descendants(tree).some(
    (node) => 'CommonTableExpr' in node && !('SelectStmt' in (node.CommonTableExpr.ctequery ?? {})),
  );
  // Postgres has no array of arrays: `unnest` and `ANY` would take each one apart.
  if (writesInside || keys.some(({ type }) => type?.endsWith(']'))) return undefined;
  if ('SelectStmt' in tree) {
    if (next === undefined) return batchSelect(source, tree.SelectStmt, keys, unique);
    return keys[0] && !keys[1] ? batchWalk(source, tree.SelectStmt, keys[0], next, unique) : undefined;
  }
  if ('UpdateStmt' in tree) return batchUpdate(source, tree.UpdateStmt, keys, types);
  if ('DeleteStmt' in tree) return batchDelete(source, tree.DeleteStmt, keys);
  return 'InsertStmt' in tree ? batchInsert(source, tree.InsertStmt, keys) : undefined;
}

/** Gives a value that an UPDATE stores the type of its column. */
function withType(source: Source, key: BatchKey, types: ColumnTypes = {}): BatchKey {
  const [table, column = ''] = columnOf(source, key.parameter) ?? [];
  const own = 'UpdateStmt' in source.tree && table === source.tree.UpdateStmt.relation && Object.hasOwn(types, column);
  return key.type || !own ? key : { ...key, type: types[column] || undefined };
}

const placeholders = (numbers: readonly number[]) => numbers.map((number) => `$${number}`).join(', ');

function binding(parameters: readonly number[], each: string): string {
  return parameters.length === 1
    ? `Bind ${placeholders(parameters)} to an array with an element for each ${each}.`
    : `Bind ${placeholders(parameters)} to arrays of one length, with a position for each ${each}.`;
}

/**
 * The one statement that does a whole loop's work, or undefined where no equal one is known.
 *
 * `sql` is a shape's text. `keys` are the placeholders whose values changed in the loop, each with its column's type if
 * that is known.
 */
export function batching(sql: string, keys: readonly BatchKey[], facts: LoopFacts = {}): Batching | undefined {
  const distinct = [...new Map(keys.map((key) => [key.parameter, key])).values()].sort(
    (a, b) => a.parameter - b.parameter,
  );
  const arrayParameters = distinct.map(({ parameter }) => parameter);
  try {
    const runnable = makeRunnable(sql, new Set(arrayParameters));
    const used = new Set(parametersIn(runnable?.source.tree).map(({ number }) => number));
    if (!runnable || keys.length === 0 || !arrayParameters.every((number) => used.has(number))) return undefined;
    const { source, lists } = runnable;
    const typed = distinct.map((key) => withType(source, key, facts.types));
    const result = rewrite(source, typed, facts);
    if (!result) return undefined;
    const { tree } = new Source(result.sql);
    const reads = 'SelectStmt' in tree;
    const left = [...new Set(parametersIn(tree).map(({ number = 0 }) => number))].sort((a, b) => a - b);
    const others = describePlaceholders(
      source.tree,
      left.filter((number) => !arrayParameters.includes(number)),
    );
    const each = facts.next
      ? 'key that a walk starts from'
      : reads
        ? 'distinct key'
        : 'execution of the loop, in order';
    const loose = looselyTyped(source.tree).filter((number) => !arrayParameters.includes(number));
    const note = [
      binding(arrayParameters, each),
      ...(others.length > 0
        ? [`Bind ${others.join(', ')} to what the loop's statement has there, be it a parameter or a literal.`]
        : []),
      ...lists.map((number) => `$${number} takes its whole list as an array.`),
      ...(loose.length > 0
        ? [`Where the app wrote a number for ${placeholders(loose)}, write it again: a placeholder loses its type.`]
        : []),
      result.reading,
    ];
    return { batched: { sql: result.sql, arrayParameters, note: note.join(' ') }, keyOutputs: result.keyOutputs };
  } catch {
    // The shape or its rewrite does not parse, or a part of it has no equal. No advice is better than wrong advice.
    return undefined;
  }
}

export const batchedSql = (...loop: Parameters<typeof batching>) => batching(...loop)?.batched;
