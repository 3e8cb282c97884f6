import type { UnitStatement } from '../../../src/views/views.js';

export interface Span {
  readonly offsetMs: number;
  readonly durationMs: number;
}

/** A line of the waterfall: one statement, or a fold of several. */
export interface Row {
  readonly key: string;
  readonly statements: readonly [UnitStatement, ...UnitStatement[]];
  /** The key of the open fold that it is in. */
  readonly parent?: string;
  /** Its place among its siblings, from 1, and their number. */
  readonly position: number;
  readonly siblings: number;
}

/** A shape that no rule took for a loop is folded too, once it has run this often in a row. */
const MIN_RUN = 4;

type Group = [UnitStatement, ...UnitStatement[]];

/** Gathers each loop at its first statement, however it interleaves with others. */
export function fold(timeline: readonly UnitStatement[]): Group[] {
  const groups: Group[] = [];
  const loops = new Map<number, Group>();
  for (const statement of timeline) {
    const last = groups.at(-1);
    const run = last?.[0].loop === undefined && last?.[0].shape === statement.shape ? last : undefined;
    const group = statement.loop === undefined ? run : loops.get(statement.loop);
    if (group) group.push(statement);
    else {
      const started: Group = [statement];
      groups.push(started);
      if (statement.loop !== undefined) loops.set(statement.loop, started);
    }
  }
  return groups.flatMap((group) =>
    group[0].loop === undefined && group.length < MIN_RUN ? group.map((one): Group => [one]) : [group],
  );
}

export function visibleRows(groups: readonly Group[], open: ReadonlySet<string>): Row[] {
  return groups.flatMap((statements, at) => {
    const key = `${at}`;
    const row: Row = { key, statements, position: at + 1, siblings: groups.length };
    if (statements.length === 1 || !open.has(key)) return [row];
    const children = statements.map(
      (statement, place): Row => ({
        key: `${key}-${place}`,
        statements: [statement],
        parent: key,
        position: place + 1,
        siblings: statements.length,
      }),
    );
    return [row, ...children];
  });
}

export const endOf = (spans: readonly Span[]): number =>
  spans.reduce((end, { offsetMs, durationMs }) => Math.max(end, offsetMs + durationMs), 0);

export const transactionKey = ({ connection, transaction }: UnitStatement): string => `${connection}/${transaction}`;

export function groupBy<Key>(
  statements: readonly UnitStatement[],
  keyOf: (one: UnitStatement) => Key,
): Map<Key, Group> {
  const groups = new Map<Key, Group>();
  for (const statement of statements) {
    const key = keyOf(statement);
    if (!groups.get(key)?.push(statement)) groups.set(key, [statement]);
  }
  return groups;
}

/** From the first statement of each transaction to the end of its last, by `transactionKey`. */
export function transactionSpans(statements: readonly UnitStatement[]): Map<string, Span> {
  const inside = statements.filter(({ transaction }) => transaction !== 0);
  return new Map(
    Array.from(groupBy(inside, transactionKey), ([key, group]) => [
      key,
      { offsetMs: group[0].offsetMs, durationMs: endOf(group) - group[0].offsetMs },
    ]),
  );
}

export const TRACK_WIDTH = 1000;
const MIN_BAR = 5;

/**
 * One SVG path, a unit high, for spans in order of start. Bars that touch are merged, so its size is bounded by the
 * track's width and not by the number of statements.
 */
export function barsPath(spans: Iterable<Span>, totalMs: number): string {
  const scale = (TRACK_WIDTH - MIN_BAR) / (totalMs || 1);
  const bars: { from: number; to: number }[] = [];
  for (const { offsetMs, durationMs } of spans) {
    const from = offsetMs * scale;
    const to = from + Math.max(MIN_BAR, durationMs * scale);
    const last = bars.at(-1);
    if (last && from <= last.to) last.to = Math.max(last.to, to);
    else bars.push({ from, to });
  }
  return bars.map(({ from, to }) => `M${from.toFixed(1)} 0H${to.toFixed(1)}V1H${from.toFixed(1)}z`).join('');
}
