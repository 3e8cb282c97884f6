import { MAX_NAMES_LISTED } from '../../places/limits.js';
import type { Report } from '../../report/report.js';
import { withoutValues } from '../../sql/tags.js';
import type { FailingSite, Failure } from '../budget/verdict.js';
import type { Settings } from '../config/settings.js';
import type { Baseline, BaselineFinding } from './baseline.js';
import { ceilingOf } from './growth.js';
import { type Match, matchPlaces } from './match.js';
import { type LoopPlace, placesOf, union } from './places.js';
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
  const places = placesOf(report.findings.filter(({ origin }) => origins.includes(origin)));
  const matches = matchPlaces(places, entries, reach);
  const unjudged = placesOf([...report.ignored, ...report.findings.filter(({ origin }) => !origins.includes(origin))]);
  const without = (list: readonly BaselineFinding[], found: ReadonlyMap<LoopPlace, Match>) => {
    const matched = new Set([...found.values()].map(({ entry }) => entry));
    return list.filter((entry) => !matched.has(entry));
  };
  const unmatched = without(entries, matches);
  const gone = new Set(without(unmatched, matchPlaces(unjudged, unmatched, reach)));
  // Where only one of the two runs had hooks, several entries may be one place.
  const blurred = new Set([...matches].filter(([, { how }]) => how === 'unplaced').map(([{ entry }]) => entry.id));
  const missing = [...gone].filter(({ id }) => !blurred.has(id));
  return {
    ...{ places, matches, reach },
    fixed: missing.filter((entry) => reach.reached(entry)),
    notRun: [...gone].filter((entry) => !reach.reached(entry)),
    setAside: unmatched.filter((entry) => !gone.has(entry)),
  };
}

/** The size that the baseline allows a place, if it has outgrown that. */
export function outgrown({ entry }: LoopPlace, match: Match, { growth }: Settings, baseline?: Baseline) {
  const kin = match.how === 'unplaced' ? (baseline?.findings.filter(({ id }) => id === match.entry.id) ?? []) : [];
  const was = Math.max(...[match.entry, ...kin].map(({ largest }) => largest ?? Number.POSITIVE_INFINITY));
  return growth && entry.largest > ceilingOf(was, growth) ? was : undefined;
}

/** A hook's name for a unit begins with its method or its kind. */
const isUnitName = (route: string) => /^(?:[A-Z-]+|graphql|job|command) /.test(route);

/** An entry with no place lists all its routes, unless it had no room for them. It is older than hooks and their names. */
function newRoutesOf({ site }: LoopPlace, { entry }: Match): string[] {
  if (entry.largest !== undefined || entry.routes.length >= MAX_NAMES_LISTED) return [];
  const comparable = site.routes.filter((route) => !isUnitName(route) || entry.routes.some(isUnitName));
  return comparable.filter((route) => !entry.routes.includes(withoutValues(route)));
}

/** Splits the findings into those that fail and those that the baseline excuses. The rest are only shown. */
export function sortFindings(
  report: Report,
  settings: Settings,
  { places, matches }: LoopComparison,
  baseline?: Baseline,
) {
  const { failOn } = settings;
  const knownIds = new Set(
    [...(baseline?.findings ?? []), ...[...matches.keys()].map(({ entry }) => entry)].map(({ id }) => id),
  );
  const failing = new Map<string, { newRoutes: string[]; sites: FailingSite[]; isNew: boolean }>();
  const unexcused = new Set<string>();
  const judged = new Set<string>();
  for (const place of places) {
    const match = matches.get(place);
    const was = match && outgrown(place, match, settings, baseline);
    const newRoutes = match ? newRoutesOf(place, match) : [];
    const fails = failOn === 'medium' || (failOn === 'high' && place.site.confidence === 'high');
    for (const { id } of place.findings) {
      judged.add(id);
      if (match && was === undefined && newRoutes.length === 0) continue;
      unexcused.add(id);
      if (!fails) continue;
      const failure = failing.get(id) ?? { newRoutes: [], sites: [], isNew: !knownIds.has(place.entry.id) };
      failure.newRoutes = union(failure.newRoutes, newRoutes);
      if (newRoutes.length === 0) failure.sites.push({ ...place.site, was });
      failing.set(id, failure);
    }
  }
  const failures = report.findings.flatMap(({ id }): Failure | [] => {
    const failure = failing.get(id);
    if (!failure) return [];
    if (failure.newRoutes.length > 0) return { id, newRoutes: failure.newRoutes };
    return failure.isNew ? { id } : { id, failingSites: failure.sites };
  });
  return { failures, known: report.findings.map(({ id }) => id).filter((id) => judged.has(id) && !unexcused.has(id)) };
}
