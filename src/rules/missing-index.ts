import { type Execution, roundMs } from '../executions/execution.js';
import { total } from '../executions/lists.js';
import { type Scan, scansOf } from '../executions/scans.js';
import { figure } from './figures.js';
import { isRuns, type Occurrence, type Rule, type Runs } from './rule.js';
import { statementOccurrence } from './statement-occurrence.js';

/** Postgres rightly scans a table of which more than this share is wanted. */
const MOST_WANTED = 0.1;

const sizeOf = ({ table }: Scan, { largeTables }: Execution) => largeTables?.get(table.family) ?? 0;

function judge(scan: Scan, runs: Runs): Occurrence[] {
  const { table, key, byForeignKey } = scan;
  const executions = runs.filter((it) => byForeignKey || it.rows < MOST_WANTED * sizeOf(scan, it));
  if (!isRuns(executions)) return [];
  // An index costs every write, and does not pay for one scan in a whole run of a command.
  if (!byForeignKey && executions.length === 1 && executions[0].context?.unit?.kind === 'command') return [];
  const size = sizeOf(scan, executions[0]);
  // The scan of a small table costs next to nothing yet.
  const timeMs = size > 0 ? roundMs(total(executions, ({ durationMs }) => durationMs)) : 0;
  const describe = () => ({
    message: `rows of ${table.name} are looked up by ${key.map(({ column, through }) => (through ? `${through}(${column})` : column)).join(' and ')}, which no index serves, so Postgres reads the whole table${size > 0 ? ` of ${figure(size)} rows or more` : ''}`,
    reasons: [
      byForeignKey
        ? 'It is a foreign key, which Postgres does not index by itself.'
        : 'The table is large, and few of its rows were wanted.',
    ],
    index: key.map(({ column, through }) => ({ column, through })),
  });
  return [
    statementOccurrence(executions, {
      ...{ table, key, describe, confidence: 'medium', measure: executions.length },
      kind: ['unindexed', ...key.flatMap(({ through }) => through ?? [])].join(' '),
      form: byForeignKey ? 'foreign-key-scan' : 'large-table-scan',
      saved: { statements: 0, roundTrips: 0, rows: 0, bytes: 0, timeMs },
    }),
  ];
}

export const missingIndex: Rule = {
  id: 'missing-index',
  precedence: 90,
  purpose: 'Lookups that no index serves',
  minor: true,
  withoutCatalog: { state: 'blind', reason: 'It needs the indexes.' },
  inStatement(runs) {
    // A migration may add the index between two executions.
    const { binding } = runs.at(-1) as Execution;
    const scans = scansOf(binding);
    return scans.length > 0 ? scans.flatMap((scan) => judge(scan, runs)) : undefined;
  },
};
