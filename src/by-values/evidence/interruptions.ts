// Evidence from the other statements that ran between a loop's lookups, which may show that these were separate
// requests.
import type { Execution } from '../../executions/execution.js';
import { keyAskedFor, parameterHash } from '../../executions/keys.js';
import type { Window } from '../../units/window.js';
import { isInOneRequest, isRepeated, type LoopOf, type ScoredLoop } from '../scored-loop.js';
import { confidenceFrom, type Evidence, THRESHOLDS, WEIGHTS } from '../weights.js';

/**
 * Doubts that do not pass from an outer loop to its inner ones. If reading each row again is a page of its own, what
 * follows for each row still loops over the list.
 */
const OWN_DOUBTS = new Set([WEIGHTS.browsing.reason, WEIGHTS.listThenItems.reason, WEIGHTS.commonKeys.reason]);

/** Up to `most` statements before `to` and after `from`, nearest first: in their lane, if they share one. */
export function between(from: Execution | undefined, to: Execution, most: number, window: Window): Execution[] {
  const shared = !from || from.lane === to.lane;
  const found: Execution[] = [];
  for (let it: Execution | undefined = to; found.length < most; found.push(it)) {
    it = shared ? window.previousInLane(it) : window.queries[it.position - 1];
    if (!it || it.position <= (from?.position ?? -1)) break;
  }
  return found;
}

/** The statements between each of a loop's first lookups and the next. */
export const roundsOf = (executions: readonly Execution[], window: Window) =>
  executions
    .slice(1, THRESHOLDS.mostKeys)
    .map((lookup, at) => between(executions[at], lookup, THRESHOLDS.round, window));

type Rounds = readonly (readonly Execution[])[];

const mostOf = <Round>(rounds: readonly Round[], holds: (round: Round) => boolean) =>
  rounds.filter(holds).length > THRESHOLDS.reopened * rounds.length;

/**
 * Whether most rounds hold the lookup that came just before the parent. Most apps begin each request with one, of the
 * signed-in user, so the rounds are then separate requests.
 */
function reopens({ parent, first, oneLane }: ScoredLoop, rounds: Rounds, window: Window, loopOf: LoopOf): boolean {
  if (parent.results.length > 1 || first.requestNumber > 0 || (!oneLane && window.isConcurrentAt(first))) return false;
  const before = oneLane ? undefined : window.queries[Math.max(0, parent.first.position - THRESHOLDS.justBefore - 1)];
  const openers = between(before, parent.first, THRESHOLDS.justBefore, window).filter(
    ({ shape, binding, rows }) => shape.kind === 'select' && binding.conditions.length > 0 && rows <= 1,
  );
  // If the loop's own statement is that opening lookup, the rest of each request shows as unexplained statements.
  const isItselfOpener = openers.some(({ binding }) => binding.key === first.binding.key);
  const isOpener = (it: Execution) =>
    openers.some((one) => one.binding === it.binding && parameterHash(one) === parameterHash(it));
  const isBoundary = (it: Execution) =>
    !isRepeated(loopOf(it)) &&
    it.binding.key !== first.binding.key &&
    ((isItselfOpener && !loopOf(it)) || isOpener(it));
  return openers.length > 0 && mostOf(rounds, (round) => round.some(isBoundary));
}

/** A script that saves one thing after another looks up the same few rows each time, and an early result may hold them. */
function isAmidWrites({ first, ordered, distinct, oneTransaction, oneLane }: ScoredLoop, rounds: Rounds): boolean {
  if (first.shape.kind !== 'select' || oneTransaction || !oneLane || (ordered && distinct > 2)) return false;
  const written = rounds.filter((round) => round.some(({ binding }) => binding.written.length > 0));
  return written.length > 1 && written.length >= THRESHOLDS.some * rounds.length;
}

/** One or two keys show no order, so only evenly spaced rounds mark them as a loop. */
function isUneven({ executions, distinct, oneLane, oneTransaction }: ScoredLoop): boolean {
  if (distinct > 2 || !oneLane || oneTransaction) return false;
  const gaps = executions
    .slice(1, THRESHOLDS.mostKeys)
    .map((it, at) => it.laneIndex - (executions[at] as Execution).laneIndex);
  gaps.sort((a, b) => a - b);
  return (gaps[(3 * gaps.length) >> 2] ?? 0) > THRESHOLDS.uneven * ((gaps[gaps.length >> 2] ?? 0) + 1);
}

/**
 * Whether most rounds have unexplained reads that the other rounds lack. Separate requests do, while a loop's rounds
 * are alike.
 */
function hasOwnWork({ executions, distinct, association }: ScoredLoop, rounds: Rounds, loopOf: LoopOf): boolean {
  // With one key or two, even other values in the same statement show that something else drives the rounds.
  const kindOf = (it: Execution) => (distinct < 3 ? `${it.binding.key} ${parameterHash(it)}` : it.binding.key);
  const kinds = rounds.map((round, at) => {
    // A branch of the body asks for the round's key, and is too rare to be seen as a loop itself.
    const keys = distinct < 3 ? [] : executions.slice(at, at + 2).map((it) => keyAskedFor(it, association.to));
    const isBranch = (it: Execution) => it.binding.keyed.some((one) => keys.includes(keyAskedFor(it, [one])));
    return round.filter((it) => it.shape.kind === 'select' && !loopOf(it) && !isBranch(it)).map(kindOf);
  });
  const isRare = (kind: string) => kinds.filter((it) => it.includes(kind)).length < THRESHOLDS.half * kinds.length;
  return mostOf(kinds, (round) => round.some(isRare));
}

/**
 * Whether so few keys may match by chance: one or two among any unexplained statements, or three with a whole page of
 * them for each.
 */
function isInterrupted(loop: ScoredLoop, window: Window, loopOf: LoopOf): boolean {
  const { parent, executions, first, last, distinct, parentKeys, rows, keySources } = loop;
  const isFew =
    distinct < 3 &&
    !(executions.length === parentKeys && rows >= THRESHOLDS.rowsForOneKey && !keySources[0]?.echoesParameter);
  const isShort = distinct <= THRESHOLDS.keysForValues && executions.length < THRESHOLDS.outerKeys;
  if (!isFew && !(isShort && loop.oneLane && !isInOneRequest(loop))) return false;
  const others = between(parent.first, last, 1_000, window).filter((it) => !loopOf(it));
  if (isFew)
    return others.length > 0 || (executions.length === 1 && !loop.oneTransaction && window.isConcurrentAt(first));
  return (
    Math.min(others.length / executions.length, new Set(others.map((it) => it.binding.key)).size) > THRESHOLDS.page
  );
}

/** This runs last, once it is known which of the other statements are explained. */
export function interruptions(
  loop: ScoredLoop,
  window: Window,
  loopOf: LoopOf,
  parentless: ReadonlySet<Execution>,
): Evidence[] {
  const { parent, executions } = loop;
  const outer = loopOf(parent.first);
  if (window.traced) return [];
  // One lookup after each of several results is a loop only if theirs is.
  const hangsOnOuter = parent.results.length > 1 && (loop.onBusyPool || executions.length < 2 * parent.results.length);
  if (hangsOnOuter && !outer && !parentless.has(parent.first)) return [WEIGHTS.interrupted];
  const doubted =
    (hangsOnOuter || parentless.has(parent.first)) &&
    confidenceFrom(outer?.evidence.filter(({ reason }) => !OWN_DOUBTS.has(reason)) ?? []) !== 'high';
  if ((doubted && loop.onBusyPool) || isInterrupted(loop, window, loopOf)) return [WEIGHTS.interrupted];
  const rounds = roundsOf(executions, window);
  return [
    doubted && WEIGHTS.doubtedOuter,
    isAmidWrites(loop, rounds) && WEIGHTS.amidWrites,
    isUneven(loop) && WEIGHTS.uneven,
    loop.oneLane && !isInOneRequest(loop) && hasOwnWork(loop, rounds, loopOf) && WEIGHTS.ownWork,
    reopens(loop, rounds, window, loopOf) && WEIGHTS.reopened,
  ].filter((item) => item !== false);
}
