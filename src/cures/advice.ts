import type { Execution } from '../executions/execution.js';
import type { BatchedSql, Finding, Orm, RuleId, Trait } from '../rules/finding.js';
import type { Batch, Description, Occurrence } from '../rules/rule.js';
import type { Shape } from '../sql/shape.js';
import { TextCache } from '../sql/text-cache.js';
import { batchedSql } from './batched-sql.js';
import { cureFor } from './cure.js';
import type { Mappings } from './mappings.js';
import type { Subject } from './subject.js';

/** What the advice needs of the occurrence that stands for a finding. It is kept, and so holds no execution. */
export interface Study extends Omit<Subject, 'orm' | 'traits'> {
  /** The wasteful statement's, then the parent's. */
  readonly shapes: readonly Shape[];
  readonly application: string;
  readonly batch: Batch | undefined;
}

/** What the whole run knows. */
export interface Adviser {
  readonly mappings: Mappings;
  ormOf(study: Study): Orm;
}

function isPlainWrite({ shape: { kind, query, text }, binding }: Execution): boolean {
  if (query?.relations.length !== 1 || query.otherConditions + query.joins.length > 0) return false;
  if (kind === 'insert') return !/\b(?:on conflict|select)\b/i.test(text);
  return query.predicates.length === 1 && binding.conditions.length === 1;
}

export function studyOf(rule: RuleId, occurrence: Occurrence, { batch }: Description): Study {
  const { form, links, table, executions, parent } = occurrence;
  const first = executions[0] as Execution;
  return {
    ...{ rule, form, links, batch },
    table: table.name,
    shapes: parent ? [first.shape, parent.shape] : [first.shape],
    application: first.caller.application,
    association: first.tags.association,
    plainWrite: isPlainWrite(first),
  };
}

const rewrites = new TextCache<{ readonly batched: BatchedSql | undefined }>();

function batchedFor({ shapes: [shape], batch }: Study): BatchedSql | undefined {
  if (!shape || !batch) return undefined;
  const key = `${shape.id} ${JSON.stringify(batch)}`;
  const rewrite = rewrites.get(key) ?? { batched: batchedSql(shape.text, batch.keys, { unique: batch.unique }) };
  rewrites.set(key, rewrite);
  return rewrite.batched;
}

export function adviceFor(study: Study, traits: readonly Trait[], adviser: Adviser): Pick<Finding, 'batched' | 'cure'> {
  return { batched: batchedFor(study), cure: cureFor({ ...study, traits, orm: adviser.ormOf(study) }) };
}
