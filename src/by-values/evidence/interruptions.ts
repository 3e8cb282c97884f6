import type { Execution } from '../../executions/execution.js';
import { keyAskedFor, parameterHash } from '../../executions/keys.js';
import type { Window } from '../../units/window.js';
import { isHeld, isRepeated, type OwnerOf, type ScoredLoop } from '../scored-loop.js';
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

type Rounds = readonly (readonly Execution[])[];

const mostOf = <Round>(rounds: readonly Round[], holds: (round: Round) => boolean) =>
  rounds.filter(holds).length > THRESHOLDS.reopened * rounds.length;

/** Most apps open each request with one lookup, of the signed-in user. If that keeps returning, so do the requests. */
function reopens({ parent, first, oneLane }: ScoredLoop, rounds: Rounds, window: Window, ownerOf: OwnerOf): boolean {
  if (parent.results.length > 1 || first.visit > 0 || (!oneLane && window.isBusyAt(first))) return false;
  const before = oneLane ? undefined : window.work[Math.max(0, parent.first.position - THRESHOLDS.justBefore - 1)];
  const openers = between(before, parent.first, THRESHOLDS.justBefore, window).filter(
    ({ shape, binding, rows }) => shape.kind === 'select' && binding.conditions.length > 0 && rows <= 1,
  );
  // Where the children are themselves the opening lookup, the rest of each request shows as work that nothing explains.
  const opensItself = openers.some(({ binding }) => binding.key === first.binding.key);
  const isOpener = (it: Execution) =>
    openers.some((one) => one.binding === it.binding && parameterHash(one) === parameterHash(it));
  const isBoundary = (it: Execution) =>
    !isRepeated(ownerOf(it)) && it.binding.key !== first.binding.key && ((opensItself && !ownerOf(it)) || isOpener(it));
  return openers.length > 0 && mostOf(rounds, (round) => round.some(isBoundary));
}

/** A script that saves one thing after another looks up the same few rows each time, and an early result may hold them. */
function isAmidWrites({ first, ordered, distinct, oneTransaction, oneLane }: ScoredLoop, rounds: Rounds): boolean {
  if (first.shape.kind !== 'select' || oneTransaction || !oneLane || (ordered && distinct > 2)) return false;
  const written = rounds.filter((round) => round.some(({ binding }) => binding.written.length > 0));
  return written.length > 1 && written.length >= THRESHOLDS.some * rounds.length;
}

/** One key or two show no order, so it is the even beat of its rounds that marks a loop. */
function isUneven({ children, distinct, oneLane, oneTransaction }: ScoredLoop): boolean {
  if (distinct > 2 || !oneLane || oneTransaction) return false;
  const gaps = children.slice(1, THRESHOLDS.mostKeys).map((it, at) => it.rank - (children[at] as Execution).rank);
  gaps.sort((a, b) => a - b);
  return (gaps[(3 * gaps.length) >> 2] ?? 0) > THRESHOLDS.uneven * ((gaps[gaps.length >> 2] ?? 0) + 1);
}

/** A loop's rounds are alike but for what its rows explain, while each request brings reads of its own. */
function hasOwnWork({ children, distinct, association }: ScoredLoop, rounds: Rounds, ownerOf: OwnerOf): boolean {
  // With one key or two, even other values in the same statement show that something else drives the rounds.
  const kindOf = (it: Execution) => (distinct < 3 ? `${it.binding.key} ${parameterHash(it)}` : it.binding.key);
  const kinds = rounds.map((round, at) => {
    // A branch of the body asks for the round's key, and is too rare to be seen as a loop itself.
    const keys = distinct < 3 ? [] : children.slice(at, at + 2).map((it) => keyAskedFor(it, association.to));
    const isBranch = (it: Execution) => it.binding.keyed.some((one) => keys.includes(keyAskedFor(it, [one])));
    return round.filter((it) => it.shape.kind === 'select' && !ownerOf(it) && !isBranch(it)).map(kindOf);
  });
  const isRare = (kind: string) => kinds.filter((it) => it.includes(kind)).length < THRESHOLDS.half * kinds.length;
  return mostOf(kinds, (round) => round.some(isRare));
}

/** One key or two match by chance amid any unexplained statement, and three amid a page of them for each. */
function isInterrupted(loop: ScoredLoop, window: Window, ownerOf: OwnerOf): boolean {
  const { parent, children, first, last, distinct, offered, rows, feeds } = loop;
  const isFew = distinct < 3 && !(children.length === offered && rows >= THRESHOLDS.rowsForOneKey && !feeds[0]?.echoes);
  const isShort = distinct <= THRESHOLDS.keysForValues && children.length < THRESHOLDS.outerKeys;
  if (!isFew && !(isShort && loop.oneLane && !isHeld(loop))) return false;
  const others = between(parent.first, last, 1_000, window).filter((it) => !ownerOf(it));
  if (isFew) return others.length > 0 || (children.length === 1 && !loop.oneTransaction && window.isBusyAt(first));
  return Math.min(others.length / children.length, new Set(others.map((it) => it.binding.key)).size) > THRESHOLDS.page;
}

/** What the other statements between a loop's own say, once it is known which of those are explained. */
export function interruptions(
  loop: ScoredLoop,
  window: Window,
  ownerOf: OwnerOf,
  parentless: ReadonlySet<Execution>,
): Clue[] {
  const { parent, children } = loop;
  const outer = ownerOf(parent.first);
  if (window.traced) return [];
  // One lookup after each of several results is a loop only if theirs is.
  const hangsOnOuter = parent.results.length > 1 && (loop.pooled || children.length < 2 * parent.results.length);
  if (hangsOnOuter && !outer && !parentless.has(parent.first)) return [WEIGHTS.interrupted];
  const doubted =
    (hangsOnOuter || parentless.has(parent.first)) &&
    verdictOn(outer?.clues.filter(({ says }) => !OWN_DOUBTS.has(says)) ?? []) !== 'high';
  if ((doubted && loop.pooled) || isInterrupted(loop, window, ownerOf)) return [WEIGHTS.interrupted];
  const rounds = roundsOf(children, window);
  return [
    doubted && WEIGHTS.doubtedOuter,
    isAmidWrites(loop, rounds) && WEIGHTS.amidWrites,
    isUneven(loop) && WEIGHTS.uneven,
    loop.oneLane && !isHeld(loop) && hasOwnWork(loop, rounds, ownerOf) && WEIGHTS.ownWork,
    reopens(loop, rounds, window, ownerOf) && WEIGHTS.reopened,
  ].filter((clue) => clue !== false);
}
