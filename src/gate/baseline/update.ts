// An entry that still holds is written back as it was read, so the file changes only where the code has.

import { MAX_LISTED } from '../../gone/watch.js';
import type { Report } from '../../report/report.js';
import type { BaselineChange } from '../budget/verdict.js';
import type { Settings } from '../config/settings.js';
import { type Baseline, type BaselineCounts, type BaselineFile, type BaselineFinding, entryKey } from './baseline.js';
import { type LoopComparison, outgrown } from './compare.js';
import type { CountsPair } from './counts.js';
import { hooksOfRun } from './hooks.js';
import type { Match } from './match.js';
import { type LoopPlace, union } from './places.js';

/** Names that no longer lead to the loop are joined by some that do, so that a cure is noticed. */
const refreshed = (recorded: readonly string[], seen: readonly string[]) =>
  recorded.length >= MAX_LISTED || recorded.some((name) => seen.includes(name))
    ? recorded
    : union(recorded, seen.slice(0, MAX_LISTED - recorded.length));

function updateFindings(comparison: LoopComparison, settings: Settings, { prune }: BaselineFile) {
  const { places, matches, reach, fixed, notRun, setAside } = comparison;
  const accepted: BaselineChange[] = [];

  function revised(place: LoopPlace, match: Match | undefined): BaselineFinding {
    const { entry: now, site } = place;
    const was = match?.entry.largest;
    const accept = (why: BaselineChange['why'], entry: BaselineFinding) => {
      accepted.push({ why, entry, was });
      return entry;
    };
    if (!match || was === undefined || !['same', 'moved'].includes(match.how))
      return accept(match ? 'placed' : 'new', now);
    const old = match.entry;
    const lists = prune
      ? { scopes: now.scopes, routes: now.routes }
      : { scopes: refreshed(old.scopes, site.scopes), routes: refreshed(old.routes, site.routes) };
    const partial = prune || reach.reachedAll(old) ? undefined : old.partial;
    const entry = { ...(match.how === 'same' ? { ...old, loop: now.loop, partial } : now), ...lists, largest: was };
    if (outgrown(site, match, settings) !== undefined) return accept('grown', { ...entry, largest: now.largest });
    // A list that is full may lack the test that had the largest run.
    const sure = prune || (reach.reachedAll(old) && old.scopes.length < MAX_LISTED);
    if (sure && now.largest * 2 < was) return accept('shrunk', { ...entry, largest: now.largest });
    return match.how === 'moved' ? accept('moved', entry) : entry;
  }

  // An entry from an older format goes on standing for its tests and routes that did not run.
  const rewritten = new Set([...matches.values()].flatMap(({ entry, how }) => (how === 'same' ? entry : [])));
  const unplaced = [...new Set([...matches.values()].map(({ entry }) => entry))].filter(
    (entry) => (entry.largest === undefined || (entry.partial && !rewritten.has(entry))) && !reach.reachedAll(entry),
  );
  const isSame = (place: LoopPlace) => matches.get(place)?.how === 'same';
  const inOrder = [...places.filter(isSame), ...places.filter((place) => !isSame(place))];
  const keys = new Set<string>();
  const findings = [
    ...(prune ? [] : [...notRun, ...unplaced]),
    ...inOrder.map((it) => revised(it, matches.get(it))),
  ].map((entry) => {
    let numbered = entry;
    while (keys.size === keys.add(entryKey(numbered)).size) numbered = { ...entry, nth: (numbered.nth ?? 1) + 1 };
    return numbered;
  });
  const dropped = [
    ...fixed.map((entry): BaselineChange => ({ why: 'fixed', entry })),
    ...setAside.map((entry): BaselineChange => ({ why: 'set-aside', entry })),
    ...(prune ? notRun : []).map((entry): BaselineChange => ({ why: 'not-run', entry })),
  ];
  return { findings, accepted, dropped };
}

function updateCounts(pairs: readonly CountsPair[], { scopes }: Report, { content, prune }: BaselineFile) {
  const overlapped = new Set(scopes.filter((scope) => scope.overlapped).map(({ name }) => name));
  const counts: BaselineCounts[] = [];
  const accepted: BaselineChange[] = [];
  for (const { former, now, changes } of pairs) {
    const holds = former?.queries !== undefined && former.rows !== undefined && changes.length === 0;
    const entry = now && !holds ? now : former;
    if (!entry || (!now && prune && !overlapped.has(entry.name))) continue;
    const { roundTrips: _, exact: __, ...kept } = entry;
    counts.push(kept);
    if (!former || changes.length > 0)
      accepted.push({ why: former ? 'recounted' : 'new', entry, was: former?.statements });
  }
  const keys = new Set(counts.map(entryKey));
  const judged = new Set(pairs.map(({ former }) => former));
  const dropped = (content?.counts ?? [])
    .filter((entry) => !keys.has(entryKey(entry)))
    .map((entry): BaselineChange => ({ why: judged.has(entry) ? 'not-run' : 'set-aside', entry }));
  return { counts, accepted, dropped };
}

/** The baseline that accepts this run, and how it differs from the one before. */
export function updateBaseline(
  report: Report,
  settings: Settings,
  file: BaselineFile,
  comparison: LoopComparison,
  pairs: readonly CountsPair[],
): { baseline: Baseline; accepted: BaselineChange[]; dropped: BaselineChange[] } {
  const loops = updateFindings(comparison, settings, file);
  const counted = updateCounts(pairs, report, file);
  return {
    baseline: { hooks: hooksOfRun(report), findings: loops.findings, counts: counted.counts },
    accepted: [...loops.accepted, ...counted.accepted],
    dropped: [...loops.dropped, ...counted.dropped],
  };
}
