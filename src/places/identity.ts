// What stays the same of a loop when its schema is renamed, its SQL reformatted, or its callers change.
import { createHash } from 'node:crypto';
import type { Binding } from '../executions/binding.js';
import type { Execution } from '../executions/execution.js';
import { remembered } from '../executions/lists.js';
import { isTestFile } from '../executions/origin.js';
import type { Occurrence } from '../rules/rule.js';
import { TextCache } from '../sql/text-cache.js';
import type { Frame } from '../statements/context.js';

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
export function spellingOf({ shape, binding }: Execution): string {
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

const sameFunction = (a: Frame, b: Frame | undefined) => a.file === b?.file && a.function === b.function;

/**
 * The frames from a lookup out to the function that holds the loop, which is where its stack parts from the parent's.
 * That function's callers are no part of it, and neither are tests.
 */
export function loopPath(frames: readonly Frame[], parent: readonly Frame[] | undefined): readonly Frame[] {
  if (!parent) return frames.slice(0, 1);
  const met = (frame: Frame, sameLine: boolean) =>
    parent.some((it) => sameFunction(frame, it) && (it.line === frame.line) === sameLine);
  let last = frames.findLastIndex((frame) => met(frame, false) && !met(frame, true));
  if (last < 0) {
    // Both ran on one line, or the parent ran in code that has returned.
    const shared = (at: number) => sameFunction(frames.at(-at) as Frame, parent.at(-at));
    let callers = 0;
    while (callers < frames.length && shared(callers + 1)) callers++;
    last = frames.length - Math.max(1, callers);
  }
  const path = frames.slice(0, last + 1);
  const test = path.findIndex(({ file }) => isTestFile(file));
  return test > 0 ? path.slice(0, test) : path;
}
