import { type Execution, roundMs } from '../executions/execution.js';
import { grouped, total } from '../executions/lists.js';
import type { TableColumn, TableRef } from '../executions/tables.js';
import { causeName, columnsName, describeColumns, stepOf } from './describe.js';
import { type Description, isRuns, type Occurrence, type Runs, type Saving } from './rule.js';

type Judgement = Pick<Occurrence, 'form' | 'confidence' | 'measure' | 'saved' | 'parent'> & {
  /** Begins the cause, and so must never change. */
  readonly kind: string;
  readonly table: TableRef;
  /** The columns that the statement looks rows up by. */
  readonly key: readonly TableColumn[];
  describe(): Pick<Description, 'message' | 'index'> & { readonly reasons: readonly string[] };
};

/** Describes the executions of one statement that a rule has judged. */
export function statementOccurrence(executions: Runs, judgement: Judgement): Occurrence {
  const { form, confidence, measure, saved, parent, kind, table } = judgement;
  const keyTable = judgement.key[0]?.table ?? table;
  const key = [...new Map(judgement.key.filter((it) => it.table === keyTable).map((it) => [it.column, it])).values()];
  const link = { from: [], to: describeColumns(keyTable, key), basis: 'order' } as const;
  return {
    ...{ form, confidence, measure, saved, parent, table, executions },
    cause: `${kind} ${table.family} by ${causeName(keyTable, key)}`,
    title: key.length > 0 ? columnsName(link.to) : table.name,
    traits: [],
    links: [link],
    describe() {
      const { reasons, ...description } = judgement.describe();
      return { ...description, evidence: { chain: [stepOf(executions)], nested: [], joins: [], repeats: 0, reasons } };
    },
  };
}

/** Each call path has its own place, and so needs its own occurrence. */
export const byCallPath = (executions: readonly Execution[]): Runs[] =>
  grouped(executions, ({ context }) => context?.stack?.path).filter(isRuns);

export const mostRows = (executions: Runs) => executions.reduce((most, { rows }) => Math.max(most, rows), 0);

/** The wire does not show how many rows the app used, so savings are counted against a page of this size. */
const PAGE_ROWS = 100;

/** What a limit would save. Bytes and time are put down to the surplus rows in proportion. */
export function savedByLimit(executions: Runs): Saving {
  const rows = total(executions, (it) => Math.max(0, it.rows - PAGE_ROWS));
  const share = rows && rows / total(executions, (it) => it.rows);
  return {
    ...{ statements: 0, roundTrips: 0, rows },
    bytes: Math.round(share * total(executions, ({ bytes }) => bytes)),
    timeMs: roundMs(share * total(executions, ({ durationMs }) => durationMs)),
  };
}
