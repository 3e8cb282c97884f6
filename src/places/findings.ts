import { type Adviser, adviceFor, type Study, studyOf } from '../cures/advice.js';
import { shareCures } from '../cures/share.js';
import { roundMs } from '../executions/execution.js';
import { type Finding, RULE_IDS, type Trait } from '../rules/finding.js';
import type { Description, Occurrence, Saving } from '../rules/rule.js';
import { fingerprintOf } from './identity.js';
import { MAX_FINDINGS } from './limits.js';
import type { Sighting } from './occurrences.js';
import type { IgnoredFinding, ReportedFinding, Site } from './place.js';
import { addSavings, including, Sites } from './places.js';

/** What is kept of the sighting that stands for a cause. */
interface Example
  extends Pick<Description, 'message' | 'evidence'>,
    Pick<Occurrence, 'form' | 'confidence' | 'title' | 'saved'>,
    Pick<Sighting, 'id' | 'rule' | 'unitId' | 'ignored' | 'origin' | 'source' | 'stack' | 'parentSource'> {
  readonly fingerprint: string;
  readonly schema: string;
  readonly table: string;
  readonly statements: number;
  readonly study: Study;
}

/** All sightings of one cause. */
interface Cause {
  readonly example: Example;
  readonly statements: number;
  readonly occurrences: number;
  readonly saved: Saving;
  readonly traits: readonly Trait[];
  readonly routes: readonly string[];
  readonly scopes: readonly string[];
  readonly unscoped: number;
  readonly moreSites?: true;
}

export interface Advising extends Adviser {
  hasScopes(): boolean;
  readonly rttMs: number;
}

const inPackage = ({ source }: Pick<Sighting, 'source'>) =>
  /(?:^|\/)(?:(?:site|dist)-packages|node_modules|gems)\//.test(source?.file ?? '');

/** The surest sighting stands for the cause, then one in code that the user can edit, and of those the largest. */
function isBetter(seen: Sighting, example: Example): boolean {
  const { rule, occurrence } = seen;
  const { confidence, executions, saved } = occurrence;
  if (confidence !== example.confidence) return confidence === 'high';
  if (inPackage(seen) !== inPackage(example)) return inPackage(example);
  const byRule = RULE_IDS.indexOf(example.rule) - RULE_IDS.indexOf(rule);
  return (executions.length - example.statements || byRule || saved.rows - example.saved.rows) > 0;
}

function exampleOf({ id, rule, occurrence, unitId, ignored, origin, source, stack, parentSource }: Sighting): Example {
  const { form, confidence, title, saved, table, executions } = occurrence;
  const description = occurrence.describe();
  return {
    ...{ id, rule, unitId, ignored, origin, source, stack, parentSource, form, confidence, title, saved },
    message: description.message,
    evidence: description.evidence,
    fingerprint: fingerprintOf(occurrence),
    schema: table.schema,
    table: table.name,
    statements: executions.length,
    study: studyOf(rule, occurrence, description),
  };
}

function withSighting(cause: Cause | undefined, seen: Sighting): Cause {
  const { executions, saved, traits } = seen.occurrence;
  return {
    example: !cause || isBetter(seen, cause.example) ? exampleOf(seen) : cause.example,
    statements: (cause?.statements ?? 0) + executions.length,
    occurrences: (cause?.occurrences ?? 0) + 1,
    saved: addSavings(cause?.saved, saved),
    traits: traits.reduce(including, cause?.traits ?? []),
    routes: including(cause?.routes ?? [], seen.route),
    scopes: including(cause?.scopes ?? [], seen.scope ?? seen.test),
    moreSites: cause?.moreSites,
    unscoped: (cause?.unscoped ?? 0) + (seen.scope === undefined ? 1 : 0),
  };
}

const siteKey = ({ id, ignored, origin }: Pick<Sighting, 'id' | 'ignored' | 'origin'>) =>
  `${id} ${ignored === undefined} ${origin === 'app'}`;

function findingOf(
  { example, saved, unscoped, ...cause }: Cause,
  sites: ReadonlyMap<string, readonly Site[]>,
  advising: Advising,
): ReportedFinding {
  const { id, rule, form, confidence, schema, table, title, message, evidence, unitId, study } = example;
  const { origin, source, stack, parentSource, fingerprint } = example;
  const { rttMs } = advising;
  return {
    ...{ id, rule, form, confidence, schema, table },
    ...cause,
    outsideScopes: advising.hasScopes() ? unscoped : undefined,
    title,
    message,
    evidence: { ...evidence, unitId },
    cost: {
      ...saved,
      timeMs: roundMs(saved.timeMs),
      projectedMs: roundMs(saved.timeMs + saved.roundTrips * rttMs),
      rttMs,
    },
    ...adviceFor(study, cause.traits, advising),
    ...{ origin, source, stack, parentSource, fingerprint },
    sites: sites.get(siteKey(example)) ?? [],
  };
}

const byWaste = (a: Finding, b: Finding) => b.cost.timeMs - a.cost.timeMs || (a.id < b.id ? -1 : 1);

/** One finding for each cause, however often it is seen. */
export class Findings {
  /** True once a cause had to be left out. */
  overflowed = false;
  private causes = new Map<string, Cause>();
  private sites = new Sites();
  private ignoredBy = new Map<string, readonly number[]>();

  add(sighting: Sighting): void {
    const key = sighting.ignored === undefined ? sighting.id : `ignored ${sighting.id}`;
    const cause = this.causes.get(key);
    if (!cause && this.causes.size >= MAX_FINDINGS) {
      this.overflowed = true;
      return;
    }
    const entries = this.ignoredBy.get(key) ?? [];
    if (sighting.ignoredBy.some((at) => !entries.includes(at)))
      this.ignoredBy.set(key, [...new Set([...entries, ...sighting.ignoredBy])].sort());
    // Once the app's own code has run a loop, the finding is about that, and what tests and fixtures add is not.
    const [wasApp, isApp] = [cause?.example.origin === 'app', sighting.origin === 'app'];
    if (wasApp && !isApp) return;
    const grown = withSighting(wasApp === isApp ? cause : undefined, sighting);
    this.causes.set(key, this.sites.add(siteKey(sighting), sighting) ? grown : { ...grown, moreSites: true });
  }

  copy(): Findings {
    const copies = { causes: new Map(this.causes), sites: this.sites.copy(), ignoredBy: new Map(this.ignoredBy) };
    return Object.assign(new Findings(), this, copies);
  }

  /** What the cure of a reported finding was made from. */
  study(id: string): Study | undefined {
    return this.causes.get(id)?.example.study;
  }

  /** For each finding, ignored or not, the unit that its example comes from. */
  examples(): [id: string, unitId: string][] {
    return [...this.causes.values()].map(({ example }) => [example.id, example.unitId]);
  }

  reported(advising: Advising): ReportedFinding[] {
    const sites = this.sites.byCause();
    const causes = [...this.causes.values()].filter(({ example }) => example.ignored === undefined);
    return shareCures(causes.map((cause) => findingOf(cause, sites, advising))).sort(byWaste);
  }

  ignored(advising: Advising): IgnoredFinding[] {
    const sites = this.sites.byCause();
    return [...this.causes]
      .flatMap(([key, cause]) => {
        const ignoredBy = this.ignoredBy.get(key) ?? [];
        const reason = cause.example.ignored;
        return reason === undefined ? [] : { ...findingOf(cause, sites, advising), reason, ignoredBy };
      })
      .sort(byWaste);
  }
}
