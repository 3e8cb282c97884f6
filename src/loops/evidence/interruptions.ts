import type { Execution } from '../../executions/execution.js';
import { keyAskedFor, requestOf } from '../../executions/keys.js';
import type { Window } from '../../units/window.js';
import { isHeld, isRepeated, type Loop, type OwnerOf } from '../loop.js';
import { type Clue, THRESHOLDS, verdictOn, WEIGHTS } from '../weights.js';

/** Reading each row again may be a page of its own, but what follows for each row is a loop over the list as well. */
const OWN_DOUBTS = new Set([WEIGHTS.browsing.says, WEIGHTS.listThenItems.says, WEIGHTS.commonKeys.says]);

/** Up to `most` statements before `to` and after `from`, nearest first: in their lane, if they share one. */
export function between(from: Execution | undefined, to: Execution, most: number, window: Window): Execution[] {
  const shared = !from || from.lane === to.lane;
  const found: Execution[] = [];
  for (let it: Execution | undefined = to; found.length < most; found.push(it)) {
    it = shared ? window.previousInLane(it) : window.work[it.position - 1];
    if (!it || it.position <= (from?.position ?? -1)) break;
  }
  return found;
}

/** The statements between each of a loop's first lookups and the next. */
export const roundsOf = (children: readonly Execution[], window: Window) =>
  children.slice(1, THRESHOLDS.mostKeys).map((child, at) => between(children[at], child, THRESHOLDS.round, window));

/** Most apps open each request with one lookup, of the signed-in user. If that keeps returning, so do the requests. */
function reopens({ parent, children, first, oneLane }: Loop, window: Window, ownerOf: OwnerOf): boolean {
  if (parent.results.length > 1 || first.visit > 0 || (!oneLane && window.isBusyAt(first))) return false;
  const before = oneLane ? undefined : window.work[Math.max(0, parent.first.position - THRESHOLDS.justBefore - 1)];
  const openers = between(before, parent.first, THRESHOLDS.justBefore, window).filter(
    ({ shape, binding, rows }) => shape.kind === 'select' && binding.conditions.length > 0 && rows <= 1,
  );
  if (openers.length === 0) return false;
  // Where the children are themselves the opening lookup, the rest of each request shows as work that nothing explains.
  const opensItself = openers.some(({ binding }) => binding.key === first.binding.key);
  const isBoundary = (it: Execution) => {
    const owner = ownerOf(it);
    if ((owner && isRepeated(owner)) || it.binding.key === first.binding.key) return false;
    return (
      (opensItself && !owner) || openers.some((one) => one.binding === it.binding && requestOf(one) === requestOf(it))
    );
  };
  const rounds = roundsOf(children, window);
  return rounds.filter((round) => round.some(isBoundary)).length > THRESHOLDS.reopened * rounds.length;
}

/** A script that saves one thing after another looks up the same few rows each time, and an early result may hold them. */
function isAmidWrites({ children, first, ordered, distinct, oneTransaction, oneLane }: Loop, window: Window): boolean {
  if (first.shape.kind !== 'select' || oneTransaction || !oneLane || (ordered && distinct > 2)) return false;
  const rounds = roundsOf(children, window);
  const written = rounds.filter((round) => round.some(({ binding }) => binding.written.length > 0));
  return written.length > 1 && written.length >= THRESHOLDS.some * rounds.length;
}

/** One key or two show no order, so it is the even beat of its rounds that marks a loop. */
function isUneven({ children, distinct, oneLane, oneTransaction }: Loop): boolean {
  if (distinct > 2 || !oneLane || oneTransaction) return false;
  const gaps = children.slice(1, THRESHOLDS.mostKeys).map((it, at) => it.rank - (children[at] as Execution).rank);
  gaps.sort((a, b) => a - b);
  return (gaps[(3 * gaps.length) >> 2] ?? 0) > THRESHOLDS.uneven * ((gaps[gaps.length >> 2] ?? 0) + 1);
}

/** A loop's rounds are alike but for what its rows explain, while each request brings reads of its own. */
function hasOwnWork(loop: Loop, window: Window, ownerOf: OwnerOf): boolean {
  const { children, distinct, association } = loop;
  if (!loop.oneLane || isHeld(loop)) return false;
  // With one key or two, even other values in the same statement show that something else drives the rounds.
  const kindOf = (it: Execution) => (distinct < 3 ? `${it.binding.key} ${requestOf(it)}` : it.binding.key);
  const rounds = roundsOf(children, window).map((round, at) => {
    // A branch of the body asks for the round's key, and is too rare to be seen as a loop itself.
    const keys = distinct < 3 ? [] : children.slice(at, at + 2).map((it) => keyAskedFor(it, association.to));
    const isBranch = (it: Execution) => it.binding.keyed.some((one) => keys.includes(keyAskedFor(it, [one])));
    return [...new Set(round.filter((it) => it.shape.kind === 'select' && !ownerOf(it) && !isBranch(it)).map(kindOf))];
  });
  const counts = new Map<string, number>();
  for (const kind of rounds.flat()) counts.set(kind, (counts.get(kind) ?? 0) + 1);
  const isRare = (kind: string) => (counts.get(kind) as number) < THRESHOLDS.half * rounds.length;
  return rounds.filter((round) => round.some(isRare)).length > THRESHOLDS.reopened * rounds.length;
}

/** Requests for a few of a list's items follow each other on a connection too, each with a page of other statements. */
function spansPages(loop: Loop, window: Window, ownerOf: OwnerOf): boolean {
  const { parent, children, last, distinct, oneLane } = loop;
  const isShort = distinct <= THRESHOLDS.keysForValues && children.length < THRESHOLDS.outerKeys;
  if (!isShort || !oneLane || isHeld(loop)) return false;
  const others = between(parent.first, last, 1_000, window).filter((it) => !ownerOf(it));
  return Math.min(others.length / children.length, new Set(others.map((it) => it.binding.key)).size) > THRESHOLDS.page;
}

/** A test's own loop calls the app's code once in each round. Only a list that the app read shows a loop to be the app's. */
export const mayBeTestsOwn = ({ kind }: Window): Clue[] =>
  kind === 'test' || kind === 'scope' ? [WEIGHTS.testsOwn] : [];

/** What the other statements between a loop's own say, once it is known which of those are explained. */
export function interruptions(
  loop: Loop,
  window: Window,
  ownerOf: OwnerOf,
  parentless: ReadonlySet<Execution>,
): Clue[] {
  const { parent, children, first, last, distinct, offered, rows, feeds } = loop;
  const outer = ownerOf(parent.first);
  if (window.certain) return parent.results.length > 1 && outer?.confidence !== 'high' ? mayBeTestsOwn(window) : [];
  // One lookup after each of several results is a loop only if theirs is.
  const hangsOnOuter = parent.results.length > 1 && (loop.pooled || children.length < 2 * parent.results.length);
  if (hangsOnOuter && !outer && !parentless.has(parent.first)) return [WEIGHTS.interrupted];
  const doubted =
    (hangsOnOuter || parentless.has(parent.first)) &&
    verdictOn(outer?.clues.filter(({ says }) => !OWN_DOUBTS.has(says)) ?? []) !== 'high';
  const clues: Clue[] = doubted ? [WEIGHTS.doubtedOuter] : [];
  if (loop.pooled && clues.length > 0) return [WEIGHTS.interrupted];
  if (distinct < 3 && !(children.length === offered && rows >= THRESHOLDS.rowsForOneKey && !feeds[0]?.echoes)) {
    const alone = children.length > 1 || loop.oneTransaction || !window.isBusyAt(first);
    if (!alone || !between(parent.first, last, 1_000, window).every(ownerOf)) return [WEIGHTS.interrupted];
  }
  if (spansPages(loop, window, ownerOf)) return [WEIGHTS.interrupted];
  if (isAmidWrites(loop, window)) clues.push(WEIGHTS.amidWrites);
  if (isUneven(loop)) clues.push(WEIGHTS.uneven);
  if (hasOwnWork(loop, window, ownerOf)) clues.push(WEIGHTS.ownWork);
  return children.length > 1 && reopens(loop, window, ownerOf) ? [...clues, WEIGHTS.reopened] : clues;
}
