import type { Place } from '../../places/place.js';
import type { Report } from '../../report/report.js';
import type { Settings } from '../config/settings.js';
import type { Baseline, BaselineFinding } from './baseline.js';
import { ceilingOf } from './growth.js';
import { isCoveredBy, type Match, matchPlaces } from './match.js';
import { type LoopPlace, loopsOf } from './places.js';
import { Reach } from './reach.js';

/** A run's loops beside a baseline's. */
export interface LoopComparison {
  readonly places: readonly LoopPlace[];
  readonly matches: ReadonlyMap<LoopPlace, Match>;
  readonly reach: Reach;
  /** The entries that no loop matched: those that would have shown, those that could not, and those no longer judged. */
  readonly fixed: readonly BaselineFinding[];
  readonly notRun: readonly BaselineFinding[];
  readonly setAside: readonly BaselineFinding[];
}

export function compare(report: Report, { origins }: Settings, baseline?: Baseline): LoopComparison {
  const entries = baseline?.findings ?? [];
  const reach = new Reach(report);
  const places = loopsOf(report.findings, ({ origin }) => origins.includes(origin));
  const matches = matchPlaces(places, entries, reach);
  const unjudged = [...loopsOf(report.ignored), ...loopsOf(report.findings, ({ origin }) => !origins.includes(origin))];
  const without = (list: readonly BaselineFinding[], found: ReadonlyMap<LoopPlace, Match>) => {
    const matched = new Set([...found.values()].map(({ entry }) => entry));
    return list.filter((entry) => !matched.has(entry));
  };
  const unmatched = without(entries, matches);
  // An entry from format 2 is spent once its loops have entries of their own, and all its tests have run.
  const isCovering = (entry: BaselineFinding) => entry.partial && places.some((place) => isCoveredBy(place, entry));
  const absent = new Set(
    without(unmatched, matchPlaces(unjudged, unmatched, reach)).filter(
      (it) => !(isCovering(it) && reach.reachedAll(it)),
    ),
  );
  // Where only one of the two runs had hooks, several entries may be one place.
  const blurred = new Set([...matches].filter(([, { how }]) => how === 'unplaced').map(([{ entry }]) => entry.id));
  const isGone = (entry: BaselineFinding) => reach.showsGone(entry) && !isCovering(entry);
  return {
    ...{ places, matches, reach },
    fixed: [...absent].filter((entry) => !blurred.has(entry.id) && isGone(entry)),
    notRun: [...absent].filter((entry) => (blurred.has(entry.id) ? !reach.reached(entry) : !isGone(entry))),
    setAside: unmatched.filter((entry) => !absent.has(entry)),
  };
}

/** The size that the baseline allows a place, if it has outgrown that. */
export function outgrown({ largestRun }: Place, match: Match, { growth }: Settings, baseline?: Baseline) {
  const kin = match.how === 'unplaced' ? (baseline?.findings.filter(({ id }) => id === match.entry.id) ?? []) : [];
  const was = Math.max(...[match.entry, ...kin].map(({ largest }) => largest ?? Number.POSITIVE_INFINITY));
  return growth && largestRun > ceilingOf(was, growth) ? was : undefined;
}
