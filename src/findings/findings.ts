import { batchedSql } from '../cures/batched-sql.js';
import { cureFor } from '../cures/cure.js';
import { type Execution, roundMs } from '../executions/execution.js';
import { type BatchedSql, type Finding, type Orm, RULE_IDS, type SourceLine, type Trait } from '../rules/finding.js';
import type { Description, Occurrence, Saving } from '../rules/rule.js';
import type { Shape } from '../sql/shape.js';
import { TextCache } from '../sql/text-cache.js';
import type { Sighting } from './judge.js';
import { MAX_FINDINGS, MAX_PLACES_PER_FINDING } from './limits.js';
import { sourceOf } from './log-entry.js';
import type { IgnoredFinding } from './report.js';

/** What is kept of the sighting that stands for a cause. */
export interface Example
  extends Description,
    Pick<Occurrence, 'form' | 'confidence' | 'title' | 'links' | 'saved'>,
    Pick<Sighting, 'id' | 'rule' | 'unitId' | 'ignored'> {
  readonly schema: string;
  readonly table: string;
  readonly statements: number;
  /** The wasteful statement's, then the parent's. */
  readonly shapes: readonly Shape[];
  readonly application: string;
  readonly source: SourceLine | undefined;
  readonly association: string | undefined;
  readonly plainWrite: boolean;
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
}

export interface Advising {
  ormOf(example: Example): Orm;
  hasScopes(): boolean;
  readonly rttMs: number;
}

function including<Name extends string>(names: readonly Name[], name: Name | undefined): readonly Name[] {
  return name === undefined || names.length >= MAX_PLACES_PER_FINDING || names.includes(name)
    ? names
    : [...names, name].sort();
}

/** The surest sighting stands for the cause, and of those the largest. */
function isBetter({ rule, occurrence: { confidence, executions, saved } }: Sighting, example: Example): boolean {
  if (confidence !== example.confidence) return confidence === 'high';
  const byRule = RULE_IDS.indexOf(example.rule) - RULE_IDS.indexOf(rule);
  return (executions.length - example.statements || byRule || saved.rows - example.saved.rows) > 0;
}

function isPlainWrite({ shape: { kind, query, text }, binding }: Execution): boolean {
  if (query?.relations.length !== 1 || query.otherConditions + query.joins.length > 0) return false;
  if (kind === 'insert') return !/\b(?:on conflict|select)\b/i.test(text);
  return query.predicates.length === 1 && binding.conditions.length === 1;
}

function exampleOf({ id, rule, occurrence, unitId, ignored }: Sighting): Example {
  const { form, confidence, title, links, saved, table, executions, parent } = occurrence;
  const { shape, caller, tags } = executions[0] as Execution;
  return {
    ...occurrence.describe(),
    ...{ id, rule, unitId, ignored, form, confidence, title, links, saved },
    schema: table.schema,
    table: table.name,
    statements: executions.length,
    shapes: parent ? [shape, parent.shape] : [shape],
    application: caller.application,
    source: sourceOf(tags) ?? (parent && sourceOf(parent.tags)),
    association: tags.association,
    plainWrite: isPlainWrite(executions[0] as Execution),
  };
}

const NOTHING: Saving = { statements: 0, roundTrips: 0, rows: 0, bytes: 0, timeMs: 0 };

function withSighting(cause: Cause | undefined, seen: Sighting): Cause {
  const { executions, saved, traits } = seen.occurrence;
  const before = cause?.saved ?? NOTHING;
  return {
    example: !cause || isBetter(seen, cause.example) ? exampleOf(seen) : cause.example,
    statements: (cause?.statements ?? 0) + executions.length,
    occurrences: (cause?.occurrences ?? 0) + 1,
    saved: {
      statements: before.statements + saved.statements,
      roundTrips: before.roundTrips + saved.roundTrips,
      rows: before.rows + saved.rows,
      bytes: before.bytes + saved.bytes,
      timeMs: before.timeMs + saved.timeMs,
    },
    traits: traits.reduce(including, cause?.traits ?? []),
    routes: including(cause?.routes ?? [], seen.route),
    scopes: including(cause?.scopes ?? [], seen.scope),
    unscoped: (cause?.unscoped ?? 0) + (seen.scope === undefined ? 1 : 0),
  };
}

const rewrites = new TextCache<{ readonly batched: BatchedSql | undefined }>();

function batchedFor({ shapes: [shape], batch }: Example): BatchedSql | undefined {
  if (!shape || !batch) return undefined;
  const key = `${shape.id} ${JSON.stringify(batch)}`;
  const rewrite = rewrites.get(key) ?? { batched: batchedSql(shape.text, batch.keys, { unique: batch.unique }) };
  rewrites.set(key, rewrite);
  return rewrite.batched;
}

function findingOf({ example, saved, unscoped, ...cause }: Cause, advising: Advising): Finding {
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
    batched: batchedFor(example),
    cure: cureFor({
      rule,
      form,
      orm: advising.ormOf(example),
      traits: cause.traits,
      table,
      links,
      association,
      plainWrite: example.plainWrite,
    }),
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
