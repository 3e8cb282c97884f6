// The test of an edit: what a run shows to have got worse since the run before. `fix` and MCP both judge by it.
import { functionOf, whereOf } from '../places/labels.js';
import type { NamedPlace } from '../places/place.js';
import { isMinor } from '../places/rank.js';
import { counted, figure } from '../rules/figures.js';
import type { Comparison } from './comparison.js';
import type { FormerPlace, Work, Workload } from './report.js';

/** A preload may fetch some rows that no one reads. Past both of these, it costs more than the loop did. */
const BALLOONS = { rows: { times: 2, plus: 200 }, bytes: { times: 3, plus: 100_000 } };

/** How much a figure, by its name, grows with no edit at all, as it does where the command adds rows each time. */
export type Drift = (figure: string) => number;

const unitsOf = ({ routes, tests, scopes }: Work): Workload[] => [...routes, ...scopes, ...tests];

/** Every figure that must not rise, by a name that fits a sentence. */
export function figuresOf(work: Work): Map<string, number> {
  return new Map([
    ...unitsOf(work).flatMap(({ name, statements, rows }) => [
      [`statements of ${name}`, statements] as const,
      [`rows of ${name}`, rows] as const,
    ]),
    ...work.bytes.map(({ name, bytes }) => [`bytes of ${name}`, bytes] as const),
    ...work.written.map(({ table, rows }) => [`rows written to ${table}`, rows] as const),
    ['statements of the whole run', work.statements],
    ['rows of the whole run', work.rows],
    ['SQL errors', work.errors],
  ]);
}

/** For work that was repeated by hand, and so perhaps more or less often. Its totals say nothing if it has units. */
export const byHand =
  (work: Work): Drift =>
  (name) =>
    unitsOf(work).length > 0 && /^rows written |the whole run$/.test(name) ? Number.POSITIVE_INFINITY : 0;

function isWorse(name: string, before: number, after: number, drift: number): boolean {
  if (name.startsWith('rows written ')) return Math.abs(after - before) > drift;
  const { times, plus } = name.startsWith('rows ') ? BALLOONS.rows : name.startsWith('bytes ') ? BALLOONS.bytes : EXACT;
  return after > (before + drift) * times + plus;
}

const EXACT = { times: 1, plus: 0 };

const meet = (a: readonly string[], b: readonly string[]) => a.some((name) => b.includes(name));

/** A loop that was there all along: it hung on one that is gone, or its lookups were counted under another parent. */
function isUncovered(place: NamedPlace, { gone, unconfirmed, remaining }: Comparison): boolean {
  const [innermost] = place.path?.map(functionOf) ?? [];
  const isBeside = ({ routes, scopes }: FormerPlace) =>
    routes.length + scopes.length === 0 || meet(routes, place.routes) || meet(scopes, place.scopes);
  const isSame = ({ table, path }: FormerPlace) => table === place.table && path?.[0] === innermost;
  const absent = [...gone, ...unconfirmed].filter(isBeside);
  return (
    absent.some((it) => it.table === place.parent?.table || isSame(it)) ||
    (innermost !== undefined && remaining.some(({ former }) => isBeside(former) && isSame(former)))
  );
}

/** A phrase for each thing that got worse. There is none for a good edit. */
export function objectionsTo(before: Work, after: Work, comparison: Comparison, drift: Drift = () => 0): string[] {
  const [was, now] = [figuresOf(before), figuresOf(after)];
  const ranBefore = (name: string) => was.has(`statements of ${name}`);
  const isComparable = ({ routes, scopes }: NamedPlace) =>
    routes.length > 0 ? routes.some(ranBefore) : scopes.length === 0 || scopes.some(ranBefore);
  const failing = after.failed.filter((name) => ranBefore(name) && !before.failed.includes(name));
  const risen = [...new Set([...was.keys(), ...now.keys()])].flatMap((name) => {
    const none = name.startsWith('rows written ') ? 0 : undefined;
    const [from, to] = [was.get(name) ?? none, now.get(name) ?? none];
    const isBad = from !== undefined && to !== undefined && isWorse(name, from, to, drift(name));
    return isBad ? `the ${name} went from ${figure(from)} to ${figure(to)}` : [];
  });
  // A batched lookup lacks the index that its loop lacked. What else the minor rules see shows in the figures.
  const added = comparison.added
    .filter((it) => it.origin === 'app' && !isMinor(it) && isComparable(it) && !isUncovered(it, comparison))
    .map((it) => `${whereOf(it) ?? it.table} got a new finding, ${it.title} (${counted(it.statements, 'statement')})`);
  return [...failing.map((name) => `${name} failed`), ...added, ...risen];
}

/** The routes and tests that did work before, and none now. */
export const missingUnits = (before: Work, after: Work): string[] => {
  const ran = new Set(unitsOf(after).map(({ name }) => name));
  return unitsOf(before).flatMap(({ name }) => (ran.has(name) ? [] : name));
};
