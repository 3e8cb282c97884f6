import type { Finding, Orm, Trait } from '../rules/finding.js';
import { TextCache } from '../sql/text-cache.js';
import { type Batching, batching } from './batched-sql.js';
import { cureFor } from './cure.js';
import type { Mappings } from './mappings.js';
import type { PlaceFacts } from './place-facts.js';

/** What the whole run knows. */
export interface Adviser {
  readonly mappings: Mappings;
  ormOf(place: PlaceFacts): Orm;
}

const rewrites = new TextCache<{ readonly found: Batching | undefined }>();

export function batchingFor({ shapes: [shape], batch }: PlaceFacts): Batching | undefined {
  if (!shape || !batch) return undefined;
  const key = `${shape.id} ${JSON.stringify(batch)}`;
  const rewrite = rewrites.get(key) ?? { found: batching(shape.text, batch.keys, batch) };
  rewrites.set(key, rewrite);
  return rewrite.found;
}

type Advice = Pick<Finding, 'batched' | 'cure'>;

/** A report is made several times a second under `serve`, and few of its findings have changed. */
const given = new WeakMap<PlaceFacts, { readonly grounds: string; readonly advice: Advice }>();

export function adviceFor(place: PlaceFacts, traits: readonly Trait[], adviser: Adviser): Advice {
  const orm = adviser.ormOf(place);
  const mapping = adviser.mappings.of(orm);
  const grounds = `${orm} ${mapping?.version} ${traits}`;
  const last = given.get(place);
  if (last?.grounds === grounds) return last.advice;
  const batched = batchingFor(place)?.batched;
  const advice = { batched, cure: cureFor({ ...place, traits, orm, batched: batched?.sql }, mapping) };
  given.set(place, { grounds, advice });
  return advice;
}
