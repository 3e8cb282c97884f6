import { databaseOf, type Execution } from '../executions/execution.js';
import { parameterHash } from '../executions/keys.js';
import { firstWhere, grouped, memoised } from '../executions/lists.js';
import { isTestCode } from '../executions/origin.js';
import type { Unit } from '../loops/unit.js';
import type { Stack } from '../statements/context.js';
import { timeOf } from './describe.js';
import { counted } from './figures.js';
import { savingOf } from './loop-occurrence.js';
import type { Occurrence, Rule, Runs } from './rule.js';
import { statementOccurrence } from './statement-occurrence.js';

const linesIn = memoised(({ frames }: Stack) => frames.map(({ file, line }) => `${file}:${line}`).join('\n'));

const linesOf = ({ context }: Execution) => (context?.stack ? linesIn(context.stack) : '');

/** Names the piece of work, if that is known. Each of a test's calls into the app is one, as it would be a request. */
function workOf({ context }: Execution): string | undefined {
  if (context?.unit) return '';
  const ofTest = context?.stack?.frames.filter((frame) => isTestCode(frame, context.test)) ?? [];
  return ofTest.length > 0 && !ofTest.some(({ loop }) => loop)
    ? `${context?.call} ${ofTest.map(({ line }) => line)}`
    : undefined;
}

const HARMLESS = /^(?:begin|start|commit|end|savepoint|release|show|declare|fetch|close)\b/i;

/** Besides writes, a lock, a rollback, a setting or a function's call may be the reason to ask again. */
function mayChangeAnswers({ shape: { kind, query, text }, binding }: Execution): boolean {
  if (kind !== 'select' || !query) return !HARMLESS.test(text);
  return query.locking !== 'none' || binding.written.length > 0 || (query.relations.length === 0 && text.includes('('));
}

const changesIn = memoised(({ executions }: Unit) => executions.filter(mayChangeAnswers));

function isRepeatOf(first: Execution, again: Execution, unit: Unit): boolean {
  const changes = changesIn(unit);
  const next = changes[firstWhere(changes, ({ start }) => start >= first.start)];
  if (next && next.start <= again.start) return false;
  // Booleans, floats and NULL have no keys, so only equal rows can show that the question was the same.
  const hasRows = first.rows > 0 && first.binding.origins.some((it) => it && !it.computed);
  if (!hasRows && first.args.flat().some(Number.isNaN)) return false;
  return first.rows === again.rows && first.cells.every((cell, at) => Object.is(cell, again.cells[at]));
}

function occurrenceOf(first: Execution, again: Execution): Occurrence[] {
  const { subject: table, conditions } = first.binding;
  if (!table) return [];
  const executions: Runs = [again];
  return [
    statementOccurrence(executions, {
      ...{
        kind: 'duplicate',
        form: 'duplicate',
        table,
        key: conditions,
        confidence: 'medium',
        parent: first,
        measure: 1,
      },
      saved: savingOf(executions, executions),
      describe: () => ({
        message: `a query on ${table.name} was sent again from another line, and returned the same ${counted(again.rows, 'row')}, ${timeOf(executions)}; the first result would do`,
        reasons: ['Both had the same values and the same result, and nothing was written between them.'],
      }),
    }),
  ];
}

function inStatement(runs: Runs, unit: Unit) {
  if (runs.length < 2 || !runs[0].context || mayChangeAnswers(runs[0])) return undefined;
  const placed = runs.filter((it) => linesOf(it) !== '' && workOf(it) !== undefined && !it.continuesCursor);
  const question = (it: Execution) =>
    `${databaseOf(it.caller, it.caller.database)} ${it.caller.user} ${workOf(it)} ${parameterHash(it)}`;
  // A line that sends the statement several times is a loop, or polls or retries.
  const single = grouped(placed, linesOf).flatMap((same) => (same.length === 1 ? same : []));
  return grouped(single, question).flatMap(([earliest, ...later]) => {
    let first = earliest as Execution;
    return later.flatMap((again) => {
      if (isRepeatOf(first, again, unit)) return occurrenceOf(first, again);
      first = again;
      return [];
    });
  });
}

export const duplicateQuery: Rule = {
  id: 'duplicate-query',
  precedence: 80,
  purpose: 'The same query again, from another line of one unit',
  minor: true,
  withoutCatalog: { state: 'limited', reason: 'It cannot tell tables of one name in two schemas apart.' },
  inStatement,
};
