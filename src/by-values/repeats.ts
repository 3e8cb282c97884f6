// Finds the reads that repeat with no parent: their keys are computed, come from outside the database, or never change.
import { type Execution, sameTransaction } from '../executions/execution.js';
import { listAskedFor, parameterHash } from '../executions/keys.js';
import { stretches } from '../executions/lists.js';
import { keyOf } from '../loops/loop.js';
import { factsOf } from '../parent/column-facts.js';
import { relationshipOf } from '../parent/fields.js';
import type { Window } from '../units/window.js';
import type { Cluster } from './clusters.js';
import { manyKeys } from './evidence/coverage.js';
import { isChunked, isPaging, isPolling } from './evidence/exceptions.js';
import { between } from './evidence/interruptions.js';
import { together } from './evidence/request.js';
import { isRepeated, type LoopOf, type Scored, type ScoredRepeat } from './scored-loop.js';
import { confidenceFrom, type Evidence, THRESHOLDS, WEIGHTS } from './weights.js';

type LoopAt = (execution: Execution) => Scored | undefined;

/** The lookups that no loop explains, split where they are too far apart to be one run. */
function runsOf({ lanes }: Cluster, window: Window, loopOf: LoopOf): Execution[][] {
  const isLoose = (it: Execution) => {
    const owner = loopOf(it);
    // In a table that refers to itself, one row often holds the next lookup's key by chance.
    return !it.settled && (!owner || (!isRepeated(owner) && owner.parent.binding.key === it.binding.key));
  };
  const goesOn = (last: Execution, next: Execution) =>
    window.traced ||
    (next.laneStep - last.laneStep <= THRESHOLDS.repeatGap &&
      !window.inDifferentRequests(last, next) &&
      (sameTransaction(last, next) || next.laneIndex - last.laneIndex <= THRESHOLDS.repeatGap));
  return lanes.flatMap(({ executions }) => stretches(executions.filter(isLoose), goesOn));
}

const isTight = (run: readonly Execution[]) =>
  run.every((it, at) => it.laneIndex - (run[at - 1] ?? it).laneIndex <= THRESHOLDS.justBefore);

/**
 * The parts of a run that repeat the same values, with nothing in between but lookups of keys from their own results.
 */
function backToBack(run: readonly Execution[], window: Window): Execution[][] {
  return stretches(run, (last, next) => {
    if (next.laneIndex - last.laneIndex > THRESHOLDS.justBefore || parameterHash(last) !== parameterHash(next))
      return false;
    const follows = (it: Execution) =>
      it.binding.keyed.length > 0 && it.args.flat().some((key) => !Number.isNaN(key) && last.cells.includes(key));
    // A health check selects a constant.
    return (
      between(last, next, THRESHOLDS.justBefore, window).every(follows) &&
      next.binding.origins.some((it) => !it?.computed)
    );
  });
}

/**
 * Whether the run may be concurrent requests for one page. Those repeat on a connection only a few times, or on other
 * connections as well.
 */
function mayBeConcurrent(run: readonly Execution[], window: Window): boolean {
  const [first, last] = [run[0] as Execution, run.at(-1) as Execution];
  if (!window.isConcurrentAt(first)) return false;
  const alike = window.queries
    .slice(first.position, last.position + 1)
    .filter(({ binding }) => binding === first.binding);
  return run.length < THRESHOLDS.concurrentRepeats || alike.length > run.length;
}

/** The part of a run that lies in the body of a loop over different keys. */
function inStep(run: readonly Execution[], window: Window, loopAt: LoopAt): readonly Execution[] {
  const middle = run.length >> 1;
  const loops = new Set(between(run[middle - 1], run[middle] as Execution, THRESHOLDS.round, window).map(loopAt));
  for (const loop of loops) {
    if (loop?.confidence !== 'high' || loop.distinct < 3 || loop.first.shape.kind !== 'select') continue;
    const [from, to] = [loop.first.laneIndex, loop.last.laneIndex];
    const round = (to - from) / (loop.executions.length - 1);
    const inside = run.filter((it) => it.laneIndex > from - round && it.laneIndex < to + round);
    if (inside.length >= Math.max(3, run.length / 2, loop.executions.length / 2)) return inside;
  }
  return [];
}

/**
 * Whether a list holds all the run's keys, in which case it was already scored as a parent and rejected. Its own ids do
 * not count if they come in another order and are looked up in an unrelated table: that only shows that both tables
 * count from 1.
 */
function holdsAll({ cells, binding }: Execution, run: readonly Execution[]): boolean {
  const [column] = keyOf(run);
  if (!column || column.comparison) return false;
  const keys = run.map((it) => listAskedFor(it, [column]));
  const isUnrelatedId = binding.origins.map(
    (it, field) => it && factsOf(it).primary && !relationshipOf(binding, field, factsOf(column)),
  );
  const held = new Set(
    cells.filter(
      (cell, at) => !isUnrelatedId[at % isUnrelatedId.length] || cell === keys[Math.floor(at / isUnrelatedId.length)],
    ),
  );
  return keys.every((key) => held.has(key));
}

/** The evidence that a run with no parent is a loop, and the part of the run that it applies to. */
function supportFor(run: readonly Execution[], same: boolean, window: Window, loopAt: LoopAt) {
  const first = run[0] as Execution;
  const stepping = inStep(run, window, loopAt);
  if (stepping.length > 0) return { executions: stepping, evidence: [WEIGHTS.inStep] };
  const evidence: Evidence[] = [];
  if (
    same &&
    (run.length > 2 || window.traced) &&
    !mayBeConcurrent(run, window) &&
    backToBack(run, window)[0]?.length === run.length
  )
    evidence.push(WEIGHTS.backToBack);
  const isList = (it: Execution) =>
    it.rows === run.length &&
    it.shape.kind === 'select' &&
    !window.inDifferentRequests(it, first) &&
    !holdsAll(it, run);
  if (!same && !window.isConcurrentAt(first) && between(undefined, first, THRESHOLDS.listReach, window).some(isList))
    evidence.push(WEIGHTS.onePerRow);
  return { executions: run, evidence };
}

function scoreRun(run: readonly Execution[], window: Window, loopAt: LoopAt): ScoredRepeat | undefined {
  const asked = parameterHash(run[0] as Execution);
  const same = run.every((it) => parameterHash(it) === asked);
  const support = supportFor(run, same, window, loopAt);
  const { executions } = support;
  const [first, last] = [executions[0] as Execution, executions.at(-1) as Execution];
  const oneTransaction = sameTransaction(first, last);
  const marked = oneTransaction || window.kind === 'scope' || first.requestNumber > 0;
  // A test's transaction may hold many requests, each of which repeats the same query now and then.
  const named = window.traced || (same ? oneTransaction && isTight(executions) : marked);
  if (!named && support.evidence.length === 0) return undefined;

  const distinct = same ? 1 : new Set(executions.map(parameterHash)).size;
  const stepping = support.evidence[0] === WEIGHTS.inStep;
  const lists = executions.filter((it) =>
    it.args.some(
      (arg, at) =>
        typeof arg === 'object' && arg.length > 1 && String(arg) !== String((it === first ? last : first).args[at]),
    ),
  );
  const evidence: Evidence[] = [
    same ? WEIGHTS.sameValues : WEIGHTS.noParent,
    manyKeys(same || stepping ? executions.length : distinct),
    ...together(window, first, true, oneTransaction || window.kind === 'scope'),
    ...support.evidence,
    WEIGHTS.unproven,
  ];
  const confidence = confidenceFrom(evidence);
  if (!confidence) return undefined;

  const key = keyOf(executions);
  if (first.binding.tables.some((table) => window.writtenBetween(table, first, last))) return undefined;
  if (
    same ? isPolling(executions, stepping, window) : isPaging(executions) || (!stepping && isChunked(lists, executions))
  )
    return undefined;
  return { executions, first, last, distinct, key, evidence, confidence };
}

const varies = (run: readonly Execution[]) =>
  Number(parameterHash(run[0] as Execution) !== parameterHash(run[1] as Execution));

/** `least` is the fewest executions that are considered. */
export function findRepeats(groups: readonly Cluster[], window: Window, loopOf: LoopOf, least: number): ScoredRepeat[] {
  const runs = groups
    .filter(({ executions }) => executions.length >= least && executions[0]?.shape.kind === 'select')
    .flatMap((lookups) =>
      runsOf(lookups, window, loopOf)
        .filter(({ length }) => length >= least)
        .map((run) => ({ run, varies: varies(run) })),
    );
  const found = new Map<Execution, ScoredRepeat>();
  const loopAt: LoopAt = (it) => found.get(it) ?? loopOf(it);
  // A run may be in step with one that has no parent either, so those with different keys come first.
  return runs
    .sort((a, b) => b.varies - a.varies)
    .flatMap(({ run }) => {
      const whole = scoreRun(run, window, loopAt);
      const parts = whole || window.traced ? [] : backToBack(run, window).filter(({ length }) => length > 2);
      const repeats = whole ? [whole] : parts.flatMap((part) => scoreRun(part, window, loopAt) ?? []);
      for (const repeat of repeats) for (const lookup of repeat.executions) found.set(lookup, repeat);
      return repeats;
    });
}
