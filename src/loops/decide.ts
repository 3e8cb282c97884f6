import type { Execution } from '../executions/execution.js';
import { total } from '../executions/lists.js';
import type { Window } from '../units/window.js';
import { Candidates } from './candidates.js';
import { choose } from './choose.js';
import type { Scene } from './evidence/scene.js';
import { weighInCompany } from './evidence/weigh.js';
import type { Lookups } from './lookups.js';
import { coverage, extend, isHeld, isRepeated, type Loop, type Parent } from './loop.js';
import { isSingleRow, type Offer } from './offers.js';
import type { Owners } from './owners.js';
import type { Parents } from './parents.js';
import { THRESHOLDS, verdictOn } from './weights.js';
import { addRestOfSite, joinLevels, repeatsOf } from './whole.js';

/** What became of one statement's lookups. */
export interface Decision {
  loops: readonly Loop[];
  /** The results that hold some of the keys, and the matches that were tried and are worth keeping. Some come twice. */
  readonly parents: Parent[];
  readonly tried: Loop[];
  /** The matches that took their lookups, whether or not they then stood. */
  readonly chosen: Loop[];
  /** A result that may have fed the lookups, and was too large to remember whole. */
  truncated: Execution | undefined;
  /** How many parents had been made of loops by then. */
  parentsMade: number;
}

const explained = (loops: readonly Loop[], only?: 'ordered') =>
  total(loops, (it) =>
    it.confidence && isRepeated(it) && (!only || it.ordered || isHeld(it)) ? it.children.length : 0,
  );

/** No other connection's result takes lookups from a whole loop that a transaction or a request holds together. */
const isBeyondDoubt = (loop: Loop) =>
  loop.confidence === 'high' && isHeld(loop) && isRepeated(loop) && coverage(loop) >= THRESHOLDS.all;

/** Chooses among a scene's offers, and weighs the winners. */
function loopsIn(scene: Scene, owners: Owners, decision: Decision): Loop[] {
  const { offers, lookups, spent } = scene;
  const claim = (loop: Loop, more?: readonly Execution[]) => {
    if (more?.length) extend(loop, more);
    spent.add(loop.parent.first);
    owners.take([loop]);
  };
  // Rows of a table that refers to itself lead from one to another by luck, so they get only what is left.
  const wanders = ({ parent }: Offer) => parent.binding.key === lookups.binding.key && isSingleRow(parent);
  const others = offers.filter((it) => !wanders(it));
  const fed = choose(others, scene, claim);
  for (const loop of fed) claim(loop, repeatsOf(loop, scene));
  const chosen = joinLevels([...fed, ...choose(offers.filter(wanders), scene, claim)], scene);
  owners.take(chosen);
  for (const loop of chosen) {
    decision.chosen.push(loop);
    loop.clues = weighInCompany(loop, scene);
    // What a write returned explains a lookup, as in a factory or a job queue, and is never a finding.
    loop.confidence = loop.parent.binding.written.length > 0 ? undefined : verdictOn(loop.clues);
  }
  const stands = (loop: Loop) => loop.confidence || (!isRepeated(loop) && !lookups.oneSite);
  owners.free(chosen.filter((it) => !stands(it)));
  const loops = chosen.filter(stands);
  if (lookups.oneSite) addRestOfSite(loops.filter(isRepeated), scene);
  owners.take(loops);
  return loops;
}

function better(lanes: readonly Loop[], pool: readonly Loop[]): readonly Loop[] {
  // The pool's search looks further back, so that unrelated work on another connection would change what a lane shows.
  if (pool.every(({ oneLane, first, children }) => oneLane && children.every(({ lane }) => lane === first.lane)))
    return lanes;
  const busy = pool.some((loop) => loop.pooled);
  const margin = busy && lanes.filter(isRepeated).length > 1 ? THRESHOLDS.poolMargin : 1;
  const hasLinks = explained(pool) >= explained(lanes) && pool.length > lanes.length && !busy;
  return explained(pool) > margin * explained(lanes, 'ordered') || hasLinks ? pool : lanes;
}

/** Some apps keep a connection for a request, and others take one for each statement. The better reading stands. */
export function decide(
  lookups: Lookups,
  window: Window,
  parents: Parents,
  owners: Owners,
  keeps: (match: Loop) => boolean,
): Decision {
  const decision: Decision = {
    loops: [],
    parents: [],
    tried: [],
    chosen: [],
    truncated: undefined,
    parentsMade: parents.made.length,
  };
  const read = (triesPool: boolean, kept: readonly Loop[]): readonly Loop[] => {
    const { offers, truncated } = new Candidates(lookups, parents, window, triesPool);
    decision.truncated = truncated ?? decision.truncated;
    if (offers.length === 0) return kept;
    const spent = new Set(kept.concat(owners.past.get(lookups.binding.key) ?? []).map(({ parent }) => parent.first));
    const rivals = new Map<Execution, Loop[]>();
    const scene = { window, lookups, offers, spent, triesPool, rivals, ownerOf: owners.of, known: undefined };
    const loops = loopsIn(scene, owners, decision);
    for (const { parent } of offers) decision.parents.push(parent);
    for (const matches of rivals.values()) for (const loop of matches) if (keeps(loop)) decision.tried.push(loop);
    return kept.concat(loops);
  };
  const lanes = read(false, []);
  decision.loops = lanes;
  if (!lookups.mayBeSpread(owners.of)) return decision;
  owners.free(lanes.filter((it) => !isBeyondDoubt(it)));
  const pool = read(true, lanes.filter(isBeyondDoubt));
  owners.free(pool);
  decision.loops = better(lanes, pool);
  owners.take(decision.loops);
  return decision;
}
