// Decides which parents one cluster's lookups have: first within each lane, and then across the pool if lookups remain
// unexplained.
import type { Execution } from '../executions/execution.js';
import { parameterHash } from '../executions/keys.js';
import { total } from '../executions/lists.js';
import type { KeyMatch } from '../parent/key-matches.js';
import type { Window } from '../units/window.js';
import type { Assignments } from './assignments.js';
import { choose } from './choose.js';
import type { Cluster } from './clusters.js';
import { evidenceForWinner } from './evidence/collect.js';
import type { Search } from './evidence/scorer.js';
import { joinLevels } from './merge.js';
import type { Parents } from './parents.js';
import { possibleParentsOf } from './possible-parents.js';
import { coverage, isInOneRequest, isRepeated, isSingleRow, type ScoredLoop } from './scored-loop.js';
import { confidenceFrom, THRESHOLDS } from './weights.js';

/** The outcome for one cluster. */
export interface Decision {
  loops: readonly ScoredLoop[];
  /** The candidates that were tried and are worth keeping. Some are listed twice. */
  readonly tried: ScoredLoop[];
  /** The candidates that were assigned lookups, even if they then scored too low. */
  readonly chosen: ScoredLoop[];
  /** A result that may hold the keys, but was too large to remember whole. */
  truncated: Execution | undefined;
  /** The length of `Parents.made` at the time, which shows the parents that are newer than this decision. */
  parentsMade: number;
}

export type KeepsCandidate = (pairUp: ScoredLoop, window: Window) => boolean;

const explained = (loops: readonly ScoredLoop[]) =>
  total(loops, (it) => (it.confidence && isRepeated(it) ? it.executions.length : 0));

/** A complete loop within one transaction or request never loses its lookups to a result on another connection. */
const isBeyondDoubt = (loop: ScoredLoop) =>
  loop.confidence === 'high' && isInOneRequest(loop) && isRepeated(loop) && coverage(loop) >= THRESHOLDS.all;

/** Chooses among the key matches, and scores the chosen loops on all the evidence. */
function loopsIn(search: Search, decision: Decision): ScoredLoop[] {
  const { keyMatches, lookups, assignments } = search;
  // In a table that refers to itself, one row often holds the next lookup's key by chance. Such parents get only the
  // lookups that are left.
  const isSelfReference = ({ parent }: KeyMatch) => parent.binding.key === lookups.binding.key && isSingleRow(parent);
  const others = keyMatches.filter((it) => !isSelfReference(it));
  const chosen = joinLevels(choose(others, search).concat(choose(keyMatches.filter(isSelfReference), search)), search);
  for (const loop of chosen) {
    decision.chosen.push(loop);
    loop.evidence = evidenceForWinner(loop, search);
    // A key from RETURNING explains a lookup, as in a factory or a job queue, but never makes a finding.
    loop.confidence = loop.parent.binding.written.length > 0 ? undefined : confidenceFrom(loop.evidence);
  }
  const loops = chosen.filter((loop) => loop.confidence || !isRepeated(loop));
  assignments.replace(chosen, loops);
  return loops;
}

const goesWith = (it: Execution, other: Execution | undefined) =>
  other !== undefined &&
  Math.abs(it.position - other.position) <= THRESHOLDS.linkReach &&
  (it.lane !== other.lane || it.requestNumber === 0) &&
  ((it.start < other.end && other.start < it.end) || parameterHash(it) !== parameterHash(other));

/**
 * Whether a result on another connection may be the parent of the lookups that their own lanes do not explain. Among
 * concurrent requests an occasional lookup always matches some result, so there it takes several close together.
 */
function mayBeSpread({ executions }: Cluster, window: Window, assignments: Assignments): boolean {
  if (window.lanes.size === 1) return false;
  const left = executions.filter((it) => !assignments.of(it) && !it.reported);
  if (left.some((it) => !window.isConcurrentAt(it) && window.changesLaneBefore(it))) return true;
  const spread = left.filter((it, at) => (at > 0 && goesWith(it, left[at - 1])) || goesWith(it, left[at + 1]));
  const loose = executions.filter((it) => !isRepeated(assignments.of(it)));
  return spread.length > THRESHOLDS.spread * loose.length && spread.some((it) => window.isConcurrentAt(it));
}

/** Picks the loops that were found within lanes, or those that were found across the pool. */
function better(lanes: readonly ScoredLoop[], pool: readonly ScoredLoop[]): readonly ScoredLoop[] {
  // If the pool's loops all lie within lanes, keep the lanes' own. The pool's search reaches further back, so unrelated
  // work on another connection would otherwise change the result.
  if (pool.every(({ oneLane, first, executions }) => oneLane && executions.every(({ lane }) => lane === first.lane)))
    return lanes;
  const busy = pool.some((it) => it.onBusyPool);
  const margin = busy && lanes.filter(isRepeated).length > 1 ? THRESHOLDS.poolMargin : 1;
  const hasLinks = explained(pool) >= explained(lanes) && pool.length > lanes.length && !busy;
  return hasLinks || explained(pool) > margin * explained(lanes.filter((it) => it.ordered || isInOneRequest(it)))
    ? pool
    : lanes;
}

/**
 * Some apps keep a connection for a whole request, and others take one for each statement. Both are tried, and the one
 * that explains more is kept.
 */
export function decide(
  lookups: Cluster,
  window: Window,
  parents: Parents,
  assignments: Assignments,
  keeps: KeepsCandidate,
): Decision {
  const decision: Decision = {
    loops: [],
    tried: [],
    chosen: [],
    truncated: undefined,
    parentsMade: parents.made.length,
  };
  const read = (triesPool: boolean, kept: readonly ScoredLoop[]): readonly ScoredLoop[] => {
    const { keyMatches, truncated } = possibleParentsOf(lookups, window, parents, triesPool);
    decision.truncated = truncated ?? decision.truncated;
    if (keyMatches.length === 0) return kept;
    const usedParents = new Set(
      kept.concat(assignments.past.get(lookups.binding.key) ?? []).map(({ parent }) => parent.first),
    );
    const rivals = new Map<Execution, ScoredLoop[]>();
    const loops = loopsIn(
      { window, lookups, keyMatches, usedParents, triesPool, rivals, assignments, known: undefined },
      decision,
    );
    for (const matches of rivals.values())
      for (const loop of matches) if (keeps(loop, window)) decision.tried.push(loop);
    return kept.concat(loops);
  };
  decision.loops = read(false, []);
  if (!mayBeSpread(lookups, window, assignments)) return decision;
  const sure = decision.loops.filter(isBeyondDoubt);
  assignments.replace(decision.loops, sure);
  const pool = read(true, sure);
  decision.loops = better(decision.loops, pool);
  assignments.replace(pool, decision.loops);
  return decision;
}
