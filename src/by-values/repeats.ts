import { type Execution, sameTransaction } from '../executions/execution.js';
import { listAskedFor, parameterHash } from '../executions/keys.js';
import { stretches } from '../executions/lists.js';
import { keyOf } from '../loops/loop.js';
import { tieOf } from '../parent/fields.js';
import { factsOf } from '../parent/tie.js';
import type { Window } from '../units/window.js';
import type { Cluster } from './clusters.js';
import { manyKeys } from './evidence/coverage.js';
import { between } from './evidence/interruptions.js';
import { isChunked, isPaging, isPolling } from './evidence/purpose.js';
import { together } from './evidence/request.js';
import { isRepeated, type OwnerOf, type ScoredRepeat, type Weighed } from './scored-loop.js';
import { type Clue, THRESHOLDS, verdictOn, WEIGHTS } from './weights.js';

type LoopAt = (execution: Execution) => Weighed | undefined;

/** The lookups that no loop explains, split where they are too far apart to be one run. */
function runsOf({ lanes }: Cluster, window: Window, ownerOf: OwnerOf): Execution[][] {
  const isLoose = (it: Execution) => {
    const owner = ownerOf(it);
    // Rows of a table that refers to itself lead from one to another by luck.
    return !it.settled && (!owner || (!isRepeated(owner) && owner.parent.binding.key === it.binding.key));
  };
  const goesOn = (last: Execution, next: Execution) =>
    window.traced ||
    (next.step - last.step <= THRESHOLDS.repeatGap &&
      !window.areApart(last, next) &&
      (sameTransaction(last, next) || next.rank - last.rank <= THRESHOLDS.repeatGap));
  return lanes.flatMap(({ members }) => stretches(members.filter(isLoose), goesOn));
}

const isTight = (run: readonly Execution[]) =>
  run.every((it, at) => it.rank - (run[at - 1] ?? it).rank <= THRESHOLDS.justBefore);

/** The stretches in which a run asks the same again, with nothing between but what its own answer leads to. */
function backToBack(run: readonly Execution[], window: Window): Execution[][] {
  return stretches(run, (last, next) => {
    if (next.rank - last.rank > THRESHOLDS.justBefore || parameterHash(last) !== parameterHash(next)) return false;
    const follows = (it: Execution) =>
      it.binding.keyed.length > 0 && it.args.flat().some((key) => !Number.isNaN(key) && last.cells.includes(key));
    // A health check selects a constant.
    return (
      between(last, next, THRESHOLDS.justBefore, window).every(follows) &&
      next.binding.origins.some((it) => !it?.computed)
    );
  });
}

/** Concurrent requests for one page follow each other on a connection too: not many times, or else on others as well. */
function mayBeCrowd(run: readonly Execution[], window: Window): boolean {
  const [first, last] = [run[0] as Execution, run.at(-1) as Execution];
  if (!window.isBusyAt(first)) return false;
  const alike = window.work.slice(first.position, last.position + 1).filter(({ binding }) => binding === first.binding);
  return run.length < THRESHOLDS.sameInCrowd || alike.length > run.length;
}

/** The part of a run that lies in the body of a loop over different keys. */
function inStep(run: readonly Execution[], window: Window, loopAt: LoopAt): readonly Execution[] {
  const middle = run.length >> 1;
  const loops = new Set(between(run[middle - 1], run[middle] as Execution, THRESHOLDS.round, window).map(loopAt));
  for (const loop of loops) {
    if (loop?.confidence !== 'high' || loop.distinct < 3 || loop.first.shape.kind !== 'select') continue;
    const [from, to] = [loop.first.rank, loop.last.rank];
    const round = (to - from) / (loop.children.length - 1);
    const inside = run.filter((it) => it.rank > from - round && it.rank < to + round);
    if (inside.length >= Math.max(3, run.length / 2, loop.children.length / 2)) return inside;
  }
  return [];
}

/**
 * A list that holds a run's keys as they are has been weighed as a parent, and lost. Its own ids, in another order and
 * in another table's lookups, say only that both tables count from 1.
 */
function holdsAll({ cells, binding }: Execution, run: readonly Execution[]): boolean {
  const [column] = keyOf(run);
  if (!column || column.comparison) return false;
  const keys = run.map((it) => listAskedFor(it, [column]));
  const isIdle = binding.origins.map(
    (it, field) => it && factsOf(it).primary && !tieOf(binding, field, factsOf(column)),
  );
  const held = new Set(
    cells.filter((cell, at) => !isIdle[at % isIdle.length] || cell === keys[Math.floor(at / isIdle.length)]),
  );
  return keys.every((key) => held.has(key));
}

/** What makes a run a loop though it has no parent, and the part of the run that this holds for. */
function supportFor(run: readonly Execution[], same: boolean, window: Window, loopAt: LoopAt) {
  const first = run[0] as Execution;
  const stepping = inStep(run, window, loopAt);
  if (stepping.length > 0) return { children: stepping, clues: [WEIGHTS.inStep] };
  const clues: Clue[] = [];
  if (
    same &&
    (run.length > 2 || window.traced) &&
    !mayBeCrowd(run, window) &&
    backToBack(run, window)[0]?.length === run.length
  )
    clues.push(WEIGHTS.backToBack);
  const isList = (it: Execution) =>
    it.rows === run.length && it.shape.kind === 'select' && !window.areApart(it, first) && !holdsAll(it, run);
  if (!same && !window.isBusyAt(first) && between(undefined, first, THRESHOLDS.listReach, window).some(isList))
    clues.push(WEIGHTS.onePerRow);
  return { children: run, clues };
}

function weigh(run: readonly Execution[], window: Window, loopAt: LoopAt): ScoredRepeat | undefined {
  const asked = parameterHash(run[0] as Execution);
  const same = run.every((it) => parameterHash(it) === asked);
  const support = supportFor(run, same, window, loopAt);
  const { children } = support;
  const [first, last] = [children[0] as Execution, children.at(-1) as Execution];
  const oneTransaction = sameTransaction(first, last);
  const marked = oneTransaction || window.kind === 'scope' || first.visit > 0;
  // A test's transaction holds many requests, which all ask the same now and then.
  const named = window.traced || (same ? oneTransaction && isTight(children) : marked);
  if (!named && support.clues.length === 0) return undefined;

  const distinct = same ? 1 : new Set(children.map(parameterHash)).size;
  const stepping = support.clues[0] === WEIGHTS.inStep;
  const lists = children.filter((it) =>
    it.args.some(
      (arg, at) =>
        typeof arg === 'object' && arg.length > 1 && String(arg) !== String((it === first ? last : first).args[at]),
    ),
  );
  const clues: Clue[] = [
    same ? WEIGHTS.sameQuestion : WEIGHTS.noParent,
    manyKeys(same || stepping ? children.length : distinct),
    ...together(window, first, true, oneTransaction || window.kind === 'scope'),
    ...support.clues,
    WEIGHTS.unproven,
  ];
  const confidence = verdictOn(clues);
  if (!confidence) return undefined;

  const key = keyOf(children);
  if (first.binding.tables.some((table) => window.writtenBetween(table, first, last))) return undefined;
  if (same ? isPolling(children, stepping, window) : isPaging(children) || (!stepping && isChunked(lists, children)))
    return undefined;
  return { children, first, last, distinct, key, clues, confidence };
}

const varies = (run: readonly Execution[]) =>
  Number(parameterHash(run[0] as Execution) !== parameterHash(run[1] as Execution));

/** Finds the reads that repeat with no parent: their keys are computed, come from elsewhere, or never change. */
export function findRepeats(
  groups: readonly Cluster[],
  window: Window,
  ownerOf: OwnerOf,
  least: number,
): ScoredRepeat[] {
  const runs = groups
    .filter(({ members }) => members.length >= least && members[0]?.shape.kind === 'select')
    .flatMap((lookups) =>
      runsOf(lookups, window, ownerOf)
        .filter(({ length }) => length >= least)
        .map((run) => ({ run, varies: varies(run) })),
    );
  const found = new Map<Execution, ScoredRepeat>();
  const loopAt: LoopAt = (it) => found.get(it) ?? ownerOf(it);
  // A run may be in step with one that has no parent either, so those with different keys come first.
  return runs
    .sort((a, b) => b.varies - a.varies)
    .flatMap(({ run }) => {
      const whole = weigh(run, window, loopAt);
      const parts = whole || window.traced ? [] : backToBack(run, window).filter(({ length }) => length > 2);
      const repeats = whole ? [whole] : parts.flatMap((part) => weigh(part, window, loopAt) ?? []);
      for (const repeat of repeats) for (const child of repeat.children) found.set(child, repeat);
      return repeats;
    });
}
