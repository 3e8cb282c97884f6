import type { Execution } from '../executions/execution.js';
import { keyAskedFor, requestOf } from '../executions/keys.js';
import { pushTo } from '../executions/lists.js';
import { coversKeys, type Match } from './loop.js';
import type { Ownership } from './ownership.js';

/** Repeats of one key that come faster than this are no poll. */
const AT_ONCE_MS = 5;

/** The match with the lookups that repeat it, if every key is asked for again and no other is. It then owns them. */
export function withRepeats(match: Match, ownership: Ownership): Match {
  const { window } = ownership.lookups;
  const { children, distinct, association, parent } = match;
  if (ownership.owners.get(match.first) !== match) return match;
  const strays = distinct === 2 || association.tier === 2 ? [] : ownership.straysAround(match);
  if (strays.length === 0 || (window.kind !== 'trace' && !match.oneTransaction && window.isBusyAt(parent.first)))
    return match;
  const all = [...children, ...strays].sort((a, b) => a.position - b.position);
  const byKey = new Map<number, Execution[]>();
  for (const lookup of all) pushTo(byKey, keyAskedFor(lookup, association.to), lookup);
  if (byKey.size !== distinct || [...byKey.values()].some(({ length }) => length === 1) || !coversKeys(match))
    return match;
  if (distinct === 1) {
    const atOnce = all.slice(1).every((it, at) => window.pauseBetween(all[at] ?? it, it) < AT_ONCE_MS);
    if (!atOnce || association.direction !== 'to-one' || new Set(all.map(requestOf)).size > 1) return match;
  }
  const whole = { ...match, children: all, first: all[0] ?? match.first, last: all.at(-1) ?? match.last };
  for (const child of all) ownership.owners.set(child, whole);
  return whole;
}
