// Finds the parent of a loop that is already known by its call path. Where no result clearly held the keys, it names none.
import type { Execution } from '../executions/execution.js';
import { keyInRow, listAskedFor, parameterHash } from '../executions/keys.js';
import { firstWhere } from '../executions/lists.js';
import type { Frame } from '../statements/context.js';
import { indexFrom, type Window } from '../units/window.js';
import { type Association, associationsBetween, type KeySource } from './association.js';
import { addKeyMatches, type KeyMatch, matchesByKind } from './key-matches.js';
import { Lookups } from './lookups.js';
import { isSingleRow, type Parent, parentOf } from './parent.js';

export interface Explanation {
  readonly parent: Parent;
  readonly association: Association;
  readonly keySources: readonly KeySource[];
  readonly walk: 'chain' | 'tree' | undefined;
  readonly steps?: readonly KeySource[];
  /** The parent's latest result before one of the loop's executions. */
  resultOf(execution: Execution): Execution | undefined;
}

/** A column of a result that holds some of the loop's keys. */
interface Candidate {
  readonly keyMatch: KeyMatch;
  /** The executions whose keys the result had returned by then. */
  readonly explained: ReadonlySet<Execution>;
  /** True if nearly all the column's keys were asked for. An ORM leaves out the rows that it holds already. */
  readonly isWhole: boolean;
  /** True if the keys were first asked for in the order of the rows. */
  readonly isOrdered: boolean;
}

const MOST = 0.75;

const framesOf = (execution: Execution | undefined) => execution?.context?.stack?.frames ?? [];

/** How many of the functions in `frames` are also among the `others`. */
export const sharedFunctions = (frames: readonly Frame[], others: readonly Frame[]) =>
  frames.filter((frame) => others.some((it) => it.file === frame.file && it.function === frame.function)).length;

function candidateOf(keyMatch: KeyMatch, window: Window): Candidate {
  const explained = new Set<Execution>();
  /** For each key, how many of its lookups have been passed. The results come in order, so each is looked at once. */
  const passed = new Map<number, number>();
  const usedKeys = new Set<number>();
  const latest = keyMatch.keySources.map(() => -1);
  let isOrdered = true;
  for (const { entry, result, keySource } of keyMatch.matchedKeys) {
    const { key, lookups } = entry;
    let next = Math.max(passed.get(key) ?? 0, indexFrom(lookups, result.position + 1));
    for (let lookup = lookups[next]; lookup && !window.hasExpired(result, lookup); lookup = lookups[++next]) {
      explained.add(lookup);
      if (usedKeys.size === usedKeys.add(key).size) continue;
      isOrdered &&= lookup.position > (latest[keySource] as number);
      latest[keySource] = lookup.position;
    }
    passed.set(key, next);
  }
  return { keyMatch, explained, isWhole: usedKeys.size >= MOST * keyMatch.distinctParentKeys, isOrdered };
}

/** Whether the match is more than chance, which makes small ids alike in every table. */
function isConvincing({ keyMatch, explained, isWhole, isOrdered }: Candidate, run: readonly Execution[]): boolean {
  const { association, parent, distinctMatched } = keyMatch;
  const { tier, direction, distinctive, polymorphic } = association;
  const [first] = run as [Execution];
  if (explained.size < MOST * run.length) return false;
  // One key that never changes has a parent only as the reference of rows that the loop goes through.
  if (distinctMatched === 1) {
    const asksAlike = run.every((it) => parameterHash(it) === parameterHash(first));
    return tier === 0 && direction === 'to-one' && isWhole && (asksAlike || first.shape.kind !== 'select');
  }
  if (distinctive) return true;
  const fitsCallPath = sharedFunctions(framesOf(first), framesOf(parent.first)) > 0;
  if (tier < 2 || polymorphic)
    return isWhole || (fitsCallPath && isOrdered) || (tier === 0 && isOrdered && distinctMatched > 2);
  return fitsCallPath && isWhole && isOrdered && explained.size === run.length && !isInLockstep(keyMatch);
}

/** Tables that were filled together number their rows alike, so a row's id may be the very key that it was fetched by. */
const isInLockstep = ({ parent, matchedKeys, keySources }: KeyMatch) =>
  parent.results.length > 1 &&
  !keySources[0]?.echoesParameter &&
  matchedKeys.every(({ result, entry }) => result.args.includes(entry.key));

/** Lower for columns that more than their values connect. */
function distanceOf({ association, parent, keySources }: KeyMatch, run: readonly Execution[]): number {
  const { tier, basis, direction, distinctive, polymorphic } = association;
  if (tier === 0 && basis === 'foreign-key') return 0;
  // Each round fetched its key just before, which says more than a likeness of names further back.
  const isFetchedInRound = parent.results.length === run.length && parent.results.every(({ rows }) => rows === 1);
  if (tier < 2 && isFetchedInRound && !keySources[0]?.echoesParameter) return 1;
  if (tier === 0) return 2;
  if (tier === 1) return direction === 'same' ? 4 : 5;
  return polymorphic && direction === 'to-one' ? 3 : distinctive ? 6 : 7;
}

/** The tests by which candidates are compared, the most telling first. Lower is better. */
function rankOf({ keyMatch, explained, isWhole, isOrdered }: Candidate, run: readonly Execution[]): number[] {
  const { association, keySources, parent } = keyMatch;
  // A prefetch returns the keys that it was asked for, and so the app had them from an earlier result.
  const isPrefetch = keySources[0]?.echoesParameter && association.direction !== 'to-many';
  const isJoinedTable = keySources[0]?.table.family !== parent.binding.subject?.family;
  return [
    -explained.size,
    Number(!isWhole),
    distanceOf(keyMatch, run),
    Number(!isOrdered),
    Number(isPrefetch),
    keySources.length,
    Number(keyMatch.distinctMatched < keyMatch.distinctParentKeys),
    -parent.first.position,
    Number(isJoinedTable),
  ];
}

function bestOf(candidates: readonly Candidate[], run: readonly Execution[]): Candidate | undefined {
  if (candidates.length < 2) return candidates[0];
  const ranked = candidates.map((candidate) => ({ candidate, rank: rankOf(candidate, run) }));
  return ranked.reduce((best, it) => {
    const differs = it.rank.findIndex((value, at) => value !== best.rank[at]);
    return (it.rank[differs] ?? 0) < (best.rank[differs] ?? 0) ? it : best;
  }).candidate;
}

function candidatesFor(lookups: Lookups, parents: readonly Parent[], window: Window): Candidate[] {
  const keyMatches: KeyMatch[] = [];
  for (const parent of parents) addKeyMatches(keyMatches, parent, lookups);
  return keyMatches.flatMap((keyMatch) => {
    const candidate = candidateOf(keyMatch, window);
    if (candidate.isWhole || keyMatch.association.tier < 2 || candidate.explained.size < lookups.executions.length)
      return candidate;
    // A polymorphic reference is followed for the rows of one type.
    const asked = new Set(lookups.executions.map((it) => listAskedFor(it, keyMatch.association.to)));
    return [candidate, ...matchesByKind(keyMatch, asked).map((part) => candidateOf(part, window))];
  });
}

function explanationOf({ keyMatch }: Candidate, walk?: Explanation['walk']): Explanation {
  const { parent, association, keySources } = keyMatch;
  const resultOf = ({ position }: Execution) =>
    parent.results[firstWhere(parent.results, (it) => it.position >= position) - 1];
  return { parent, association, keySources, walk, resultOf };
}

/** A walk up or down a tree, in which the loop's own results give it further keys. It is named after its first step. */
function explainWalk(lookups: Lookups, outer: readonly Candidate[], window: Window): Explanation | undefined {
  const run = lookups.executions;
  const results = run.filter(({ rows }) => rows > 0);
  if (results.length === 0 || run[0]?.shape.kind !== 'select') return undefined;
  const isStep = ({ keyMatch, isWhole }: Candidate) => keyMatch.association.tier === 0 && isWhole;
  const step = bestOf(candidatesFor(lookups, [parentOf(results)], window).filter(isStep), run);
  if (!step) return undefined;
  const roots = run.filter((it) => !step.explained.has(it));
  const holdsRoots = ({ keyMatch, explained, isWhole }: Candidate) =>
    keyMatch.association.tier < 2 && isWhole && roots.every((it) => explained.has(it));
  const entry = bestOf(outer.filter(holdsRoots), run);
  if (!entry && step.explained.size < run.length / 2) return undefined;
  const isChain = roots.length === 1 && results.every(({ rows }) => rows === 1);
  return { ...explanationOf(entry ?? step, isChain ? 'chain' : 'tree'), steps: step.keyMatch.keySources };
}

/** `parents` are the results that came before the run's end, those of each call path together. */
export function explain(
  run: readonly Execution[],
  parents: readonly Parent[],
  window: Window,
): Explanation | undefined {
  const lookups = new Lookups(run, 1);
  if (lookups.searchIndexes.length === 0) return undefined;
  const candidates = candidatesFor(lookups, parents, window);
  const best = bestOf(
    candidates.filter((it) => isConvincing(it, run)),
    run,
  );
  if (best && best.explained.size === run.length) return explanationOf(best);
  return explainWalk(lookups, candidates, window) ?? (best && explanationOf(best));
}

const isReference = ({ tier, direction }: Association) => tier === 0 && direction === 'to-one';

/** A quick test that rules out most lists: their first two rows have different keys. */
function mayHoldOneKey(result: Execution, { fields, ownKey, holdsMany, asList }: KeySource): boolean {
  if (ownKey >= 0 || holdsMany || asList) return true;
  const [first, second] = [keyInRow(result, 0, fields), keyInRow(result, 1, fields)];
  return first === second || Number.isNaN(first) || Number.isNaN(second);
}

/** The row that a single lookup follows a reference of. `results` are the few just before it, nearest first. */
export function explainOne(lookup: Execution, results: readonly Execution[], window: Window): Explanation | undefined {
  const referring = results.filter((result) =>
    associationsBetween(result.binding, lookup.binding).some(
      (it) => isReference(it) && it.keySources.some((source) => mayHoldOneKey(result, source)),
    ),
  );
  if (referring.length === 0) return undefined;
  const lookups = new Lookups([lookup], 1);
  const follows = ({ keyMatch, explained, isWhole }: Candidate) =>
    explained.size === 1 && isWhole && isReference(keyMatch.association);
  for (const parent of lookups.searchIndexes.length > 0 ? referring.map((it) => parentOf([it])) : []) {
    const found = candidatesFor(lookups, [parent], window).find(follows);
    if (found && (isSingleRow(parent) || found.keyMatch.distinctParentKeys === 1)) return explanationOf(found);
  }
  return undefined;
}
