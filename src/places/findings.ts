import type { PlaceFacts } from '../cures/place-facts.js';
import { shareCures } from '../cures/share.js';
import { pushTo } from '../executions/lists.js';
import type { Finding } from '../rules/finding.js';
import type { Helpers } from './helpers.js';
import { MAX_CALL_PATHS, MAX_FINDINGS, MAX_FULL_EXAMPLES } from './limits.js';
import type { PlacedOccurrence } from './occurrences.js';
import type { IgnoredFinding, Place, ReportedFinding } from './place.js';
import { type Advising, costOf, describePlace, joinCallPaths, type PlaceTally } from './places.js';
import { minorLast } from './rank.js';
import { addSaving } from './savings.js';
import { addTallies, type Tally, tallyOf } from './tally.js';

type Keyed = Pick<PlacedOccurrence, 'id' | 'ignored' | 'origin'>;

/** What is ignored of a finding is counted apart from the rest. */
const keyOf = ({ id, ignored }: Keyed) => (ignored === undefined ? id : `ignored ${id}`);
const isReported = ({ ignored }: Keyed) => ignored === undefined;
const isApps = ({ origin }: Keyed) => origin === 'app';

const byWaste = (a: Finding, b: Finding) => minorLast(a, b) || b.cost.timeMs - a.cost.timeMs || (a.id < b.id ? -1 : 1);

/** A finding has the lines, evidence and cure of the place that holds its example, and the totals of all. */
function findingOf(tally: Tally, tallies: readonly PlaceTally[], places: readonly Place[], advising: Advising) {
  const { example, statements, occurrences, traits, routes, scopes } = tally;
  const { id, schema, table, title, fingerprint } = example;
  const at = tallies.findIndex(({ pathKeys }) => pathKeys.includes(example.pathKey));
  const [alone] = at < 0 ? joinCallPaths([tally], advising.helpers()) : [];
  const lead = alone ? describePlace(alone, advising) : (places[at] as Place);
  const { rule, form, confidence, message, evidence, batched, cure, origin, source, stack, parentSource } = lead;
  const sites = places.length > 0 ? places.toSorted((a, b) => b.statements - a.statements) : [lead];
  const isWhole = occurrences === tallies.reduce((sum, it) => sum + it.tally.occurrences, 0);
  return {
    ...{ id, rule, form, confidence, schema, table, statements, occurrences, traits, routes, scopes },
    moreSites: isWhole ? undefined : true,
    outsideScopes: advising.hasScopes() ? tally.unscoped : undefined,
    ...{ title, message, evidence },
    cost: costOf(isWhole ? places.map(({ saved }) => saved).reduce(addSaving) : tally.inPlace, advising.rttMs),
    ...{ batched, cure, origin, source, stack, parentSource, fingerprint, sites },
  } satisfies ReportedFinding;
}

/** One finding for each cause, however often and wherever it is seen. */
export class Findings {
  /** True once a finding had to be left out. */
  overflowed = false;
  private findings = new Map<string, Tally>();
  /** By `pathKey`. Loops in tests and libraries must not take the room of the app's. */
  private paths = { app: new Map<string, Tally>(), others: new Map<string, Tally>() };
  private ignoredBy = new Map<string, readonly number[]>();

  add(seen: PlacedOccurrence): void {
    const key = keyOf(seen);
    const finding = this.findings.get(key);
    if (!finding && this.findings.size >= MAX_FINDINGS) {
      this.overflowed = true;
      return;
    }
    const entries = this.ignoredBy.get(key) ?? [];
    if (seen.ignoredBy.some((at) => !entries.includes(at)))
      this.ignoredBy.set(key, [...new Set([...entries, ...seen.ignoredBy])].sort());
    // Once the app's own code has run a loop, the finding is about that, and what tests and fixtures add is not.
    if (finding && isApps(finding.example) && !isApps(seen)) return;
    const before = finding && isApps(finding.example) === isApps(seen) ? finding : undefined;
    const paths = isApps(seen) ? this.paths.app : this.paths.others;
    const path = paths.get(seen.pathKey);
    const hasRoom = path !== undefined || paths.size < MAX_CALL_PATHS;
    const own = tallyOf(seen, hasRoom ? path?.example : before?.example, paths.size < MAX_FULL_EXAMPLES);
    if (hasRoom) paths.set(seen.pathKey, path ? addTallies(path, own) : own);
    this.findings.set(key, before ? addTallies(before, own) : own);
  }

  copy(): Findings {
    const paths = { app: new Map(this.paths.app), others: new Map(this.paths.others) };
    const copies = { findings: new Map(this.findings), paths, ignoredBy: new Map(this.ignoredBy) };
    return Object.assign(new Findings(), this, copies);
  }

  /** What the cure of a reported finding, or of one of its places, was made from. */
  factsOf(id: string, helpers: Helpers): PlaceFacts | undefined {
    const tally = this.findings.get(id) ?? this.allPlaces(helpers).find((place) => place.id === id)?.tally;
    return tally?.example.facts;
  }

  /** The id of the place that each call path belongs to, by `pathKey`. `only` narrows it to some findings. */
  placeIds(helpers: Helpers, only?: readonly { readonly id: string }[]): Map<string, string> {
    const isWanted = (it: Keyed) => isReported(it) && (!only || only.some(({ id }) => id === it.id));
    return new Map(this.allPlaces(helpers, isWanted).flatMap(({ id, pathKeys }) => pathKeys.map((key) => [key, id])));
  }

  /** The call paths of each place in the app's code, by the place's id. */
  callPaths(helpers: Helpers): (readonly [string, Tally[]])[] {
    return this.allPlaces(helpers).map(({ id, pathKeys }) => [
      id,
      pathKeys.flatMap((key) => this.paths.app.get(key) ?? []),
    ]);
  }

  /** The units that examples come from. */
  exampleUnits(): string[] {
    const paths = [...this.paths.app.values()].slice(0, MAX_FULL_EXAMPLES);
    return [...this.findings.values(), ...paths].map(({ example }) => example.unitId);
  }

  reported(advising: Advising): ReportedFinding[] {
    return this.described(false, advising).sort(byWaste);
  }

  ignored(advising: Advising): IgnoredFinding[] {
    return this.described(true, advising)
      .map((finding) => {
        const key = keyOf({ ...finding, ignored: '' });
        const reason = this.findings.get(key)?.example.ignored ?? '';
        return { ...finding, reason, ignoredBy: this.ignoredBy.get(key) ?? [] };
      })
      .sort(byWaste);
  }

  private placesByFinding(isWanted: (finding: Keyed) => boolean, helpers: Helpers): (readonly [Tally, PlaceTally[]])[] {
    const paths = new Map<Tally, Tally[]>();
    for (const path of [...this.paths.app.values(), ...this.paths.others.values()]) {
      const finding = this.findings.get(keyOf(path.example));
      if (finding && isApps(finding.example) === isApps(path.example)) pushTo(paths, finding, path);
    }
    return [...this.findings.values()]
      .filter(({ example }) => isWanted(example))
      .map((finding) => [finding, joinCallPaths(paths.get(finding) ?? [], helpers)]);
  }

  private allPlaces(helpers: Helpers, isWanted = isReported): PlaceTally[] {
    return this.placesByFinding(isWanted, helpers).flatMap(([, places]) => places);
  }

  private described(isIgnored: boolean, advising: Advising): ReportedFinding[] {
    const findings = this.placesByFinding((it) => isReported(it) !== isIgnored, advising.helpers());
    const apart = findings.flatMap(([, tallies]) => tallies.map((it) => describePlace(it, advising)));
    const places = isIgnored ? apart : shareCures(apart);
    return findings.map(([tally, tallies]) => findingOf(tally, tallies, places.splice(0, tallies.length), advising));
  }
}
