// The dashboard shares this file, so it imports nothing but types and labels.
import { frameOf, lineOf } from './labels.js';
import type { NamedPlace } from './place.js';

/** Whether each word of `search` is somewhere in the place's names, lines or SQL, in any case. */
export function mentions(place: NamedPlace, search: string | undefined | null): boolean {
  const words = search?.toLowerCase().replaceAll('→', '->').split(/\s+/).filter(Boolean) ?? [];
  if (words.length === 0) return true;
  const { id, rule, title, routes, scopes, source, parentSource, stack = [], evidence } = place;
  const text = [
    ...[id, rule, title, ...routes, ...scopes, ...stack.map(frameOf)],
    ...[source, parentSource].map((line) => line && lineOf(line)),
    ...evidence.chain.map(({ sql }) => sql),
  ]
    .join('\n')
    .toLowerCase();
  return words.every((word) => text.includes(word));
}
