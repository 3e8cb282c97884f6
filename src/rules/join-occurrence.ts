import type { Binding, Join } from '../executions/binding.js';
import { type Execution, roundMs } from '../executions/execution.js';
import { identityInRow, rememberedRows } from '../executions/keys.js';
import { total } from '../executions/lists.js';
import type { TableColumn, TableRef } from '../executions/tables.js';
import { causeName, describeColumns, linkName, stepOf } from './describe.js';
import type { Link } from './finding.js';
import type { Occurrence, Runs } from './rule.js';

/** One side of a join. */
export const sideOf = (places: readonly TableColumn[]) => places[0] as TableColumn;

export const reversed = ({ source, target }: Join): Join => ({ source: target, target: source });

/** The result's fields that come from some relations. */
export function fieldsFrom({ origins }: Binding, relations: readonly number[]): number[] {
  return origins.flatMap((origin, field) =>
    origin && !origin.computed && relations.includes(origin.relation) ? field : [],
  );
}

/** How many different rows a result has in some of its fields. */
export function distinctRows(execution: Execution, fields: readonly number[]): number {
  const seen = new Set<number>();
  for (let row = rememberedRows(execution) - 1; row >= 0; row--) seen.add(identityInRow(execution, row, fields));
  return seen.size;
}

function linkOf({ source, target }: Join): Link {
  const from = describeColumns(sideOf(source).table, source);
  return { from: [from], to: describeColumns(sideOf(target).table, target), basis: 'join' };
}

type JoinJudgement = Pick<Occurrence, 'form' | 'confidence' | 'measure'> & {
  readonly message: string;
  readonly table: TableRef;
  readonly joins: readonly Join[];
  readonly reasons: readonly string[];
  /** Rows that the cure would not return. */
  readonly surplusRows: number;
};

/** Describes joins that a rule has judged. Bytes and time are put down to the surplus rows in proportion. */
export function joinOccurrence(
  runs: Runs,
  { joins, message, reasons, surplusRows, ...judgement }: JoinJudgement,
): Occurrence {
  const links = joins.map(linkOf);
  const share =
    surplusRows /
    Math.max(
      1,
      total(runs, ({ rows }) => rows),
    );
  const sides = joins.map(({ source, target }) =>
    [source, target].map((side) => causeName(sideOf(side).table, side)).join('='),
  );
  return {
    ...judgement,
    cause: `${judgement.form} ${sides.sort().join(' ')}`,
    title: links.map(linkName).join(' and '),
    traits: links.some(({ to }) => to.key === 'unindexed') ? ['unindexed'] : [],
    links,
    executions: runs,
    saved: {
      statements: 0,
      roundTrips: 0,
      rows: surplusRows,
      bytes: Math.round(share * total(runs, ({ bytes }) => bytes)),
      timeMs: roundMs(share * total(runs, ({ durationMs }) => durationMs)),
    },
    describe: () => ({ message, evidence: { chain: [stepOf(runs)], nested: [], joins: links, repeats: 0, reasons } }),
  };
}
