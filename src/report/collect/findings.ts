import { batchedSql } from '../../rules/advice/batched-sql.js';
import { cureFor } from '../../rules/advice/cure.js';
import { roundMs } from '../../rules/describe.js';
import { type BatchedSql, type Finding, type Orm, RULE_IDS, type Trait } from '../../rules/finding.js';
import type { Saving } from '../../rules/rule.js';
import { TextCache } from '../../sql/text-cache.js';
import { MAX_FINDINGS, MAX_PLACES_PER_FINDING } from '../limits.js';
import type { IgnoredFinding } from '../report.js';
import type { Sighting } from './judge.js';

/** All sightings of one cause. */
interface Cause {
  readonly example: Sighting;
  readonly statements: number;
  readonly occurrences: number;
  readonly saved: Saving;
  readonly traits: readonly Trait[];
  readonly routes: readonly string[];
  readonly scopes: readonly string[];
}

export interface Advising {
  ormOf(sighting: Sighting): Orm;
  readonly rttMs: number;
}

function including<Name extends string>(names: readonly Name[], name: Name | undefined): readonly Name[] {
  return name === undefined || names.length >= MAX_PLACES_PER_FINDING || names.includes(name)
    ? names
    : [...names, name].sort();
}

/** The surest sighting stands for the cause, and of those the largest. */
function isBetter(a: Sighting, b: Sighting): boolean {
  if (a.confidence !== b.confidence) return a.confidence === 'high';
  const byRule = RULE_IDS.indexOf(b.rule) - RULE_IDS.indexOf(a.rule);
  return (a.statements - b.statements || byRule || a.saved.rows - b.saved.rows) > 0;
}

function withSighting(cause: Cause | undefined, seen: Sighting): Cause {
  const sum = (name: keyof Saving) => (cause?.saved[name] ?? 0) + seen.saved[name];
  return {
    example: !cause || isBetter(seen, cause.example) ? seen : cause.example,
    statements: (cause?.statements ?? 0) + seen.statements,
    occurrences: (cause?.occurrences ?? 0) + 1,
    saved: {
      statements: sum('statements'),
      roundTrips: sum('roundTrips'),
      rows: sum('rows'),
      bytes: sum('bytes'),
      timeMs: sum('timeMs'),
    },
    traits: seen.traits.reduce(including, cause?.traits ?? []),
    routes: including(cause?.routes ?? [], seen.route),
    scopes: including(cause?.scopes ?? [], seen.scope),
  };
}

const rewrites = new TextCache<{ readonly batched: BatchedSql | undefined }>();

function batchedFor({ shapes: [shape], batch }: Sighting): BatchedSql | undefined {
  if (!shape || !batch) return undefined;
  const key = `${shape.id} ${JSON.stringify(batch)}`;
  const rewrite = rewrites.get(key) ?? { batched: batchedSql(shape.text, batch.keys, { unique: batch.unique }) };
  rewrites.set(key, rewrite);
  return rewrite.batched;
}

function findingOf({ example, saved, ...cause }: Cause, advising: Advising): Finding {
  const { id, rule, form, confidence, schema, table, title, message, evidence, unitId, links, association, source } =
    example;
  const { rttMs } = advising;
  return {
    id,
    rule,
    form,
    confidence,
    schema,
    table,
    ...cause,
    title,
    message,
    evidence: { ...evidence, unitId },
    cost: {
      ...saved,
      timeMs: roundMs(saved.timeMs),
      projectedMs: roundMs(saved.timeMs + saved.roundTrips * rttMs),
      rttMs,
    },
    batched: batchedFor(example),
    cure: cureFor({ rule, form, orm: advising.ormOf(example), traits: cause.traits, table, links, association }),
    source,
  };
}

const byWaste = (a: Finding, b: Finding) => b.cost.timeMs - a.cost.timeMs || (a.id < b.id ? -1 : 1);

/** One finding for each cause, however often it is seen. */
export class Findings {
  /** True once a cause had to be left out. */
  overflowed = false;
  private causes = new Map<string, Cause>();

  add(sighting: Sighting): void {
    const key = sighting.ignored === undefined ? sighting.id : `ignored ${sighting.id}`;
    const cause = this.causes.get(key);
    if (cause || this.causes.size < MAX_FINDINGS) this.causes.set(key, withSighting(cause, sighting));
    else this.overflowed = true;
  }

  copy(): Findings {
    return Object.assign(new Findings(), { overflowed: this.overflowed, causes: new Map(this.causes) });
  }

  reported(advising: Advising): Finding[] {
    const causes = [...this.causes.values()].filter(({ example }) => example.ignored === undefined);
    return causes.map((cause) => findingOf(cause, advising)).sort(byWaste);
  }

  ignored(advising: Advising): IgnoredFinding[] {
    return [...this.causes.values()]
      .flatMap((cause) => {
        const reason = cause.example.ignored;
        return reason === undefined ? [] : { ...findingOf(cause, advising), reason };
      })
      .sort(byWaste);
  }
}
