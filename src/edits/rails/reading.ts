// How a loop reads an association, which decides whether loaded records would answer it.
import type { StepFacts } from '../../cures/facts.js';
import type { Workspace } from '../editor.js';
import { REFINING } from './relations.js';
import { callsAfter, chainOf, codeAt, expressionsAt, type Found, macrosFor, methodOf } from './ruby.js';

/** On an association these send a query, whatever it has loaded. */
const QUERYING =
  /^(?:count|exists\?|sum|minimum|maximum|average|find_by!?|find_each|find_in_batches|in_batches|reload|reset)$/;

/** The first method that the step's line calls on a collection, if that bypasses loaded records. */
export function bypassOf({ frames }: StepFacts, name: string, { project }: Workspace): string | undefined {
  const calls = [...codeAt(project, frames[0]).matchAll(/\b(\w+)\s*&?\.\s*(?=(\w+[?!]?)(\s*(?:\{|do\b|\(&))?)/g)];
  const bypasses = (method: string) =>
    REFINING.has(method) || QUERYING.test(method) || macrosFor(method, /^scope$/, project).length > 0;
  // With a block, `select`, `count` and `sum` are Array's.
  return calls.find(([, receiver, method = '', block]) => receiver === name && !block && bypasses(method))?.[2];
}

/** Whether the line runs a finder on a class, and does not read the association at all. */
export function isOwnQuery({ frames }: StepFacts, names: readonly string[], { project }: Workspace): boolean {
  const code = codeAt(project, frames[0]);
  const isRead = names.some((name) => code.split(/\W+/).includes(name));
  return !isRead && /\b(?:find|find_by\w*|where|exists\?|unscoped)[ (.!]/.test(code);
}

/** The places where a step's line reads an association. A template has none, as it is not parsed. */
export const readingsOf = ({ frames }: StepFacts, name: string, { project }: Workspace): Found[] =>
  expressionsAt(project, frames[0]).flatMap(({ file, node: whole }) =>
    chainOf(whole)
      .filter((it) => methodOf(it) === name)
      .map((node) => ({ file, node })),
  );

const EACH_BY_ITSELF = /^(?:map|collect|flat_map|filter_map|select|filter|reject|compact|uniq|to_a)$/;
const IGNORE_ORDER = /^(?:size|length|count|any\?|all\?|none\?|empty\?|present\?|blank\?|include\?|sort|min|max)$/;

export function ignoresOrder(step: StepFacts, name: string, workspace: Workspace): boolean {
  const isIgnored = ({ node }: Found) => {
    const end = callsAfter(node).find((it) => !EACH_BY_ITSELF.test(methodOf(it)));
    // With a block, records that tie keep the order that they came in.
    return end && IGNORE_ORDER.test(methodOf(end)) && !(/^(?:sort|min|max)$/.test(methodOf(end)) && end.field('block'));
  };
  const readings = readingsOf(step, name, workspace);
  return readings.length > 0 && readings.every(isIgnored);
}
