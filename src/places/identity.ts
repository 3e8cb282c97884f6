// What stays the same of a loop when its schema is renamed, its SQL reformatted, or its callers change.
import { createHash } from 'node:crypto';
import type { Binding } from '../executions/binding.js';
import type { Execution } from '../executions/execution.js';
import { remembered } from '../executions/lists.js';
import type { Occurrence } from '../rules/rule.js';
import { TextCache } from '../sql/text-cache.js';

const digests = new TextCache<string>();

export function digest(text: string): string {
  let known = digests.get(text);
  if (known === undefined) {
    known = createHash('sha256').update(text).digest('hex').slice(0, 12);
    digests.set(text, known);
  }
  return known;
}

/** Puts `instead` for each of these qualifiers, where `after` matches. The longest goes first, as one may end in another. */
export function withoutSchemas(text: string, schemas: readonly string[], instead = '', after = '(?<![\\w$.])'): string {
  const names = [...new Set(schemas)].filter(Boolean).sort((a, b) => b.length - a.length);
  if (names.length === 0) return text;
  const choice = names.map((name) => name.replace(/[^\w]/g, '\\$&')).join('|');
  return text.replace(new RegExp(`${after}(?:${choice})\\.`, 'g'), instead);
}

const fingerprints = new TextCache<string>();

/** The id that the finding would have with all its tables in `public`. */
export function fingerprintOf({ cause, table, links, executions, parent }: Occurrence): string {
  let known = fingerprints.get(cause);
  if (known === undefined) {
    const tables = [table, ...(executions[0]?.binding.tables ?? []), ...(parent?.binding.tables ?? [])];
    const schemas = [
      ...tables.flatMap(({ schema, info }) => [schema, info?.partitionOf?.schema ?? '']),
      ...links.flatMap(({ from, to }) => [...from, to].map(({ schema }) => schema)),
    ];
    known = digest(withoutSchemas(cause, schemas, 'public.'));
    fingerprints.set(cause, known);
  }
  return known;
}

const spellings = new WeakMap<Binding, Map<string, string>>();

/** An ORM leaves OFFSET out for the first page of one and the same query. */
const PAGING = /(?:limit|offset|fetch(?:first|next))\$\d+(?:rows?)?(?:only)?/g;

/** A digest of a statement's text, but for its case, spacing, quotes, schemas and paging. */
function spellingOf({ shape, binding }: Execution): string {
  const known = remembered(spellings, binding, () => new Map<string, string>());
  let spelling = known.get(shape.id);
  if (spelling === undefined) {
    const schemas = binding.tables.map(({ schema }) => schema.toLowerCase());
    spelling = digest(
      withoutSchemas(shape.text.toLowerCase().replaceAll('"', ''), schemas).replace(/\s+/g, '').replace(PAGING, ''),
    );
    if (known.size < 100) known.set(shape.id, spelling);
  }
  return spelling;
}

/** The characters of a spelling that a place keeps for each of its two statements. */
export const SPELLING_LENGTH = 6;

export const shortSpellingOf = (execution: Execution) => spellingOf(execution).slice(0, SPELLING_LENGTH);
