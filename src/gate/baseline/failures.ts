// Splits the places into those that fail and those that the baseline excuses. The rest are only shown.
import { MAX_NAMES_LISTED } from '../../places/limits.js';
import type { Place } from '../../places/place.js';
import type { Report } from '../../report/report.js';
import { withoutValues } from '../../sql/tags.js';
import type { Failure, PlaceFailure, Verdict } from '../budget/verdict.js';
import type { Settings } from '../config/settings.js';
import type { Baseline } from './baseline.js';
import { type LoopComparison, outgrown } from './compare.js';
import type { Match } from './match.js';
import { union } from './places.js';
import { isUnitName } from './unit-names.js';

/** An entry with no place lists all its routes, unless it had no room for them. It is older than hooks and their names. */
function newRoutesOf(place: Place, { entry }: Match): string[] {
  if (entry.largest !== undefined || entry.routes.length >= MAX_NAMES_LISTED) return [];
  const comparable = place.routes.filter((route) => !isUnitName(route) || entry.routes.some(isUnitName));
  return comparable.filter((route) => !entry.routes.includes(withoutValues(route)));
}

/** Fixtures often have two rows, so a new loop of two fails against a baseline that would have held an old one. */
function isSevere({ confidence, readTwice }: Place, { failOn }: Settings, baseline: Baseline | undefined): boolean {
  if (failOn !== 'high') return failOn === 'medium';
  return confidence === 'high' || (readTwice === true && baseline?.hooks !== undefined && !baseline.olderFormat);
}

/** Undefined if the entry excuses the place. */
function breachOf(place: Place, match: Match, settings: Settings, baseline: Baseline | undefined) {
  const newRoutes = newRoutesOf(place, match);
  if (newRoutes.length > 0) return { why: 'new-route', newRoutes } as const;
  const was = outgrown(place, match, settings, baseline);
  return was === undefined ? undefined : ({ why: 'grown', was } as const);
}

function failureOf(id: string, failing: readonly (PlaceFailure & { readonly place: Place })[]): Failure {
  const newRoutes = failing.map((it) => it.newRoutes ?? []).reduce(union);
  if (newRoutes.length > 0) return { id, newRoutes };
  if (failing.every(({ why }) => why === 'new')) return { id };
  return { id, failingSites: failing.map(({ place, was }) => ({ ...place, was })) };
}

export function sortPlaces(
  { findings }: Report,
  settings: Settings,
  { places: loops, matches }: LoopComparison,
  baseline?: Baseline,
): Pick<Verdict, 'failures' | 'known' | 'failingPlaces' | 'knownPlaces'> {
  const knownIds = new Set(
    [...(baseline?.findings ?? []), ...[...matches.keys()].map(({ entry }) => entry)].map(({ id }) => id),
  );
  const judged = new Set<Place>();
  const breaches = new Map<Place, PlaceFailure>();
  for (const loop of loops) {
    const match = matches.get(loop);
    const asNew = { why: knownIds.has(loop.entry.id) ? 'new-place' : 'new' } as const;
    for (const place of loop.members) {
      judged.add(place);
      const breach = match ? breachOf(place, match, settings, baseline) : asNew;
      if (breach) breaches.set(place, { id: place.id, ...breach });
    }
  }
  const failingOf = (sites: readonly Place[]) =>
    sites.flatMap((place) => {
      const breach = breaches.get(place);
      return breach && isSevere(place, settings, baseline) ? { ...breach, place } : [];
    });
  const failing = findings.map(({ id, sites }) => ({ id, places: failingOf(sites) })).filter(({ places }) => places[0]);
  const isKnown = ({ sites }: Report['findings'][number]) =>
    sites.some((place) => judged.has(place)) && !sites.some((place) => breaches.has(place));
  return {
    failures: failing.map(({ id, places }) => failureOf(id, places)),
    known: findings.filter(isKnown).map(({ id }) => id),
    failingPlaces: failing.flatMap(({ places }) => places.map(({ place: _, ...failure }) => failure)),
    knownPlaces: [...judged].filter((place) => !breaches.has(place)).map(({ id }) => id),
  };
}
