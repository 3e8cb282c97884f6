// The dashboard shares this file, so it imports nothing but types and labels.
import type { Finding } from '../rules/finding.js';
import { frameOf, lineOf } from './labels.js';

/** Whether each word of `search` is somewhere in the finding's names, places or SQL, in any case. */
export function mentions(finding: Finding, search: string | undefined | null): boolean {
  const words = search?.toLowerCase().replaceAll('→', '->').split(/\s+/).filter(Boolean) ?? [];
  if (words.length === 0) return true;
  const { id, rule, title, routes, scopes, source, parentSource, stack = [], evidence } = finding;
  const text = [
    ...[id, rule, title, ...routes, ...scopes, ...stack.map(frameOf)],
    ...[source, parentSource].map((place) => place && lineOf(place)),
    ...evidence.chain.map(({ sql }) => sql),
  ]
    .join('\n')
    .toLowerCase();
  return words.every((word) => text.includes(word));
}
