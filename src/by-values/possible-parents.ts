// Searches backwards from a cluster's lookups for the results that hold their keys.
import type { Execution } from '../executions/execution.js';
import { rememberedRows } from '../executions/keys.js';
import { type Association, associationsBetween } from '../parent/association.js';
import { newStamp } from '../parent/key-index.js';
import { addKeyMatches, type KeyMatch } from '../parent/key-matches.js';
import { TIER } from '../parent/relationship.js';
import { indexFrom, type Window } from '../units/window.js';
import type { Cluster } from './clusters.js';
import { type Parents, reachIn } from './parents.js';
import { THRESHOLDS } from './weights.js';

interface PossibleParents {
  readonly keyMatches: KeyMatch[];
  /** A result that may hold the keys, but was too large to remember whole. */
  truncated: Execution | undefined;
}

/** Adds a result's matches. Returns true if it holds the keys in a column that refers to the lookups' table. */
type TryResult = (result: Execution) => boolean;

/** Whether a result is too old to be the parent of the next lookup, or of any later one. */
function isTooOld(result: Execution, next: Execution, window: Window, triesPool: boolean): boolean {
  if (window.hasExpired(result, next)) return true;
  if (window.traced || triesPool || result.binding.key === next.binding.key) return false;
  return window.laterRun(result, THRESHOLDS.laterRuns) < next.position;
}

/** Tries the results within reach before each lookup of one lane. */
function searchLane(
  members: readonly Execution[],
  window: Window,
  parents: Parents,
  triesPool: boolean,
  tries: TryResult,
) {
  const reach = reachIn(window);
  let done = 0;
  for (const member of members) {
    // Many single rows in a request hold the same key, so only those up to the nearest clear reference are tried.
    let takesSingleRows = true;
    let it = window.previousInLane(member);
    while (it && it.position >= done) {
      takesSingleRows &&= member.laneIndex - it.laneIndex <= THRESHOLDS.rowReach;
      if (member.laneStep - it.laneStep > reach || (it.requestNumber < member.requestNumber && !member.opensRequest))
        break;
      if (!takesSingleRows && members.length === 1) break;
      if (parents.isJoined(it)) tries(it);
      else if (
        (takesSingleRows || it.rows > 1) &&
        !isTooOld(it, member, window, triesPool) &&
        tries(it) &&
        it.rows === 1
      )
        takesSingleRows = false;
      it = takesSingleRows ? window.previousInLane(it) : parents.listBefore(it, done);
    }
    done = member.position;
  }
}

/** Tries the latest statements and the latest lists of all lanes before each lookup. */
function searchPool(members: readonly Execution[], { queries }: Window, { lists }: Parents, tries: TryResult): void {
  const reach = members.length === 1 ? THRESHOLDS.rowReach : THRESHOLDS.poolReach;
  let statement = 0;
  let list = 0;
  for (const { position } of members) {
    for (statement = Math.max(statement, position - reach); statement < position; statement++)
      tries(queries[statement] as Execution);
    const end = members.length === 1 ? 0 : indexFrom(lists, position);
    for (list = Math.max(list, end - reach); list < end; list++) tries(lists[list] as Execution);
  }
}

export function possibleParentsOf(
  lookups: Cluster,
  window: Window,
  parents: Parents,
  triesPool: boolean,
): PossibleParents {
  const found: PossibleParents = { keyMatches: [], truncated: undefined };
  const route = lookups.executions[0]?.tags.route;
  let asked = lookups;
  let search = newStamp();
  const tellsApart = (it: Association) => asked.differIn(it.to) && (it.tier !== TIER.valuesOnly || it.distinctive);
  const tries: TryResult = (result) => {
    const parent = parents.of(result, asked);
    // A result from another route belongs to another request.
    if (!parent || parent.seenIn === search || (route !== undefined && route !== (result.tags.route ?? route)))
      return false;
    parent.seenIn = search;
    if (rememberedRows(result) < result.rows && associationsBetween(result.binding, asked.binding).some(tellsApart))
      found.truncated = result;
    return addKeyMatches(found.keyMatches, parent, asked)?.association.tier === TIER.reference;
  };
  if (triesPool) searchPool(lookups.executions, window, parents, tries);
  for (const lane of lookups.lanes) {
    if (!triesPool) {
      asked = lane;
      search = newStamp();
    }
    searchLane(lane.executions, window, parents, triesPool, tries);
  }
  return found;
}
