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

/** What became of one statement's lookups. */
export interface Decision {
  loops: readonly ScoredLoop[];
  /** The matches that were tried and are worth keeping. Some come twice. */
  readonly tried: ScoredLoop[];
  /** The matches that took their lookups, whether or not they then stood. */
  readonly chosen: ScoredLoop[];
  /** A result that may have fed the lookups, and was too large to remember whole. */
  truncated: Execution | undefined;
  /** How many parents had been made of loops by then. */
  parentsMade: number;
}

export type KeepsCandidate = (pairUp: ScoredLoop, window: Window) => boolean;

const explained = (loops: readonly ScoredLoop[]) =>
  total(loops, (it) => (it.confidence && isRepeated(it) ? it.executions.length : 0));

/** No other connection's result takes lookups from a whole loop that a transaction or a request holds together. */
const isBeyondDoubt = (loop: ScoredLoop) =>
  loop.confidence === 'high' && isInOneRequest(loop) && isRepeated(loop) && coverage(loop) >= THRESHOLDS.all;

/** Chooses among a scene's offers, and weighs the winners. */
function loopsIn(search: Search, decision: Decision): ScoredLoop[] {
  const { keyMatches, lookups, assignments } = search;
  // Rows of a table that refers to itself lead from one to another by luck, so they get only what is left.
  const isSelfReference = ({ parent }: KeyMatch) => parent.binding.key === lookups.binding.key && isSingleRow(parent);
  const others = keyMatches.filter((it) => !isSelfReference(it));
  const chosen = joinLevels(choose(others, search).concat(choose(keyMatches.filter(isSelfReference), search)), search);
  for (const loop of chosen) {
    decision.chosen.push(loop);
    loop.evidence = evidenceForWinner(loop, search);
    // What a write returned explains a lookup, as in a factory or a job queue, and is never a finding.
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
 * Whether a result on another connection may have fed the lookups that their own lanes do not explain. Among concurrent
 * requests a lookup that comes now and then matches some result or other, so there it needs company.
 */
function mayBeSpread({ executions }: Cluster, window: Window, assignments: Assignments): boolean {
  if (window.lanes.size === 1) return false;
  const left = executions.filter((it) => !assignments.of(it) && !it.reported);
  if (left.some((it) => !window.isConcurrentAt(it) && window.changesLaneBefore(it))) return true;
  const spread = left.filter((it, at) => (at > 0 && goesWith(it, left[at - 1])) || goesWith(it, left[at + 1]));
  const loose = executions.filter((it) => !isRepeated(assignments.of(it)));
  return spread.length > THRESHOLDS.spread * loose.length && spread.some((it) => window.isConcurrentAt(it));
}

function better(lanes: readonly ScoredLoop[], pool: readonly ScoredLoop[]): readonly ScoredLoop[] {
  // The pool's search looks further back, so that unrelated work on another connection would change what a lane shows.
  if (pool.every(({ oneLane, first, executions }) => oneLane && executions.every(({ lane }) => lane === first.lane)))
    return lanes;
  const busy = pool.some((it) => it.onBusyPool);
  const margin = busy && lanes.filter(isRepeated).length > 1 ? THRESHOLDS.poolMargin : 1;
  const hasLinks = explained(pool) >= explained(lanes) && pool.length > lanes.length && !busy;
  return hasLinks || explained(pool) > margin * explained(lanes.filter((it) => it.ordered || isInOneRequest(it)))
    ? pool
    : lanes;
}

/** Some apps keep a connection for a request, and others take one for each statement. The better reading stands. */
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
