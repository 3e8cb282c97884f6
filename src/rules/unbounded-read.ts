import type { Execution } from '../executions/execution.js';
import { coversPrimaryKey } from '../executions/tables.js';
import type { Unit } from '../loops/unit.js';
import { timeOf } from './describe.js';
import { counted } from './figures.js';
import type { RuleId } from './finding.js';
import type { Rule, Runs } from './rule.js';
import { byCallPath, mostRows, savedByLimit, statementOccurrence } from './statement-occurrence.js';

const FROM_ROWS = 1000;

/** A preload or a batch is as large as the list of keys that it was given. */
const asksForList = ({ binding, args }: Execution) =>
  binding.conditions.some(({ slots }) => slots.length > 1 || slots.some((slot) => typeof args[slot] === 'object'));

/** Reading the ids first is the usual way to work through a table in chunks. */
function readsOnlyIds({ binding: { origins } }: Execution): boolean {
  const [only, more] = origins;
  return only !== undefined && !more && coversPrimaryKey(only.table, [only.column]);
}

function isUnbounded(execution: Execution): boolean {
  const { rows, shape, streamed } = execution;
  if (rows < FROM_ROWS || shape.kind !== 'select' || shape.query?.limited || shape.query?.result !== 'rows')
    return false;
  return !streamed && !asksForList(execution) && !readsOnlyIds(execution);
}

function inStatement(runs: Runs, _unit: Unit, earlier: readonly RuleId[]) {
  const { subject: table, conditions, filters } = runs[0].binding;
  // Another rule has said why the result is large.
  if (!table || earlier.length > 0 || !runs.some(isUnbounded)) return undefined;
  const isWhole = filters.every(({ test }) => test === 'join');
  return byCallPath(runs.filter(isUnbounded)).map((executions) =>
    statementOccurrence(executions, {
      ...{ kind: 'unbounded', table, key: conditions, confidence: 'medium' },
      form: isWhole ? 'whole-table' : 'all-matches',
      measure: mostRows(executions),
      saved: savedByLimit(executions),
      describe: () => ({
        message: `a query on ${table.name} with no ${isWhole ? 'condition and no ' : ''}limit returned ${counted(mostRows(executions), 'row')}, ${timeOf(executions)}; Postgres could count, filter or page them`,
        reasons: ['The result was read whole, and it grows with the table.'],
      }),
    }),
  );
}

export const unboundedRead: Rule = {
  id: 'unbounded-read',
  precedence: 70,
  purpose: 'Large results that are read with no limit',
  minor: true,
  withoutCatalog: { state: 'limited', reason: 'It takes a column named id for the primary key.' },
  inStatement,
};
