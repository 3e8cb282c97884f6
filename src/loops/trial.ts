import { type Execution, sameTransaction } from '../executions/execution.js';
import { firstWhere } from '../executions/lists.js';
import type { Window } from '../units/window.js';
import { type Hit, type Lookup, newStamp, type Offer } from './lookups.js';
import type { Match } from './loop.js';

/** Where a parent's children are looked for. */
export type Lane = 'transaction' | 'connection' | 'any';

/** A match that is not settled yet. */
export interface Trial extends Match {
  readonly lookups: readonly Lookup[];
  /** False if another execution of the shape ran on the children's connection between them. */
  readonly unbroken: boolean;
  /** False if one of the parent's keys was asked for, but not in this lane. */
  readonly takesAll: boolean;
}

/** Outside a transaction or trace, a longer pause ends a loop. An ORM needs time for each row before it starts one. */
const HORIZON_MS = 5_000;
const HORIZON_MS_PER_ROW = 0.5;
/** A gap is no pause if the connection was at work until this shortly before its end, as in an inner or earlier loop. */
const AT_WORK_MS = 100;

/** Lookups of a key that are passed over, as taken or on other connections, before the search for it gives up. */
const MAX_MISSES = 512;

interface Step {
  readonly hit: Hit;
  readonly lookup: Lookup;
  readonly position: number;
}

function inLane(lane: Lane, result: Execution, child: Execution): boolean {
  if (lane === 'transaction') return sameTransaction(result, child);
  if (lane === 'connection') return result.caller.connection === child.caller.connection;
  return result.caller.database === child.caller.database && result.caller.application === child.caller.application;
}

/** Whether a later statement shows that a result's transaction is over. */
const hasEnded = (result: Execution, later: Execution) =>
  result.caller.connection === later.caller.connection && result.transaction !== later.transaction;

/** Gives each offered key the earliest lookup that could have come from there, and that `assignment` has not taken. */
export function tryOffer(offer: Offer, window: Window, lane: Lane, assignment: number): Trial | undefined {
  const trial = newStamp();
  const steps: Step[] = [];
  let search = trial;
  let source = offer.parent.first;
  let availableAt = window.availableAt(source);
  let expiresAt = window.expiresAt(source);
  let ascending = true;
  const follows = ({ execution }: Lookup) => execution.position > source.position && execution.start >= availableAt;
  for (const hit of offer.hits) {
    const { demand, result } = hit;
    if (result !== source) {
      // What was in the wrong lane for one result may be in the right one for the next.
      if (lane !== 'any' && !inLane(lane, source, result)) search = newStamp();
      source = result;
      availableAt = window.availableAt(result);
      expiresAt = window.expiresAt(result);
    }
    const { lookups } = demand;
    let cursor = Math.max(demand.cursorIn === search ? demand.cursor : 0, firstWhere(lookups, follows));
    const limit = Math.min(lookups.length, cursor + MAX_MISSES);
    for (; cursor < limit; cursor++) {
      const lookup = lookups[cursor] as Lookup;
      if (lane === 'transaction' && hasEnded(result, lookup.execution)) break;
      if (lookup.takenIn === assignment || lookup.usedIn === trial || !inLane(lane, result, lookup.execution)) continue;
      const { position, start } = lookup.execution;
      if (start >= expiresAt) break;
      lookup.usedIn = trial;
      ascending &&= position > (steps[steps.length - 1]?.position ?? -1);
      steps.push({ hit, lookup, position });
      break;
    }
    demand.cursor = cursor < limit ? cursor + 1 : lookups.length;
    demand.cursorIn = search;
  }
  const inTime = trimmed(ascending ? steps : steps.toSorted((a, b) => a.position - b.position), offer, window);
  const end = inTime.at(-1)?.position;
  if (end === undefined) return undefined;
  return summary(
    offer,
    inTime,
    inTime.length === steps.length ? steps : steps.filter(({ position }) => position <= end),
  );
}

/** Drops the steps after a long pause, and repeats that trail a loop which asked for each key once. */
function trimmed(inTime: readonly Step[], { parent, offered }: Offer, window: Window): readonly Step[] {
  const horizon = HORIZON_MS + HORIZON_MS_PER_ROW * parent.first.rows;
  const stamp = newStamp();
  let count = 0;
  let fresh = 0;
  let previousEnd = 0;
  for (const { hit, lookup } of inTime) {
    const child = lookup.execution;
    const paused = child.start - Math.max(hit.result.end, previousEnd) > horizon;
    if (paused && window.kind !== 'trace' && !sameTransaction(hit.result, child)) {
      const before = window.previousOnConnection(child);
      if (!before || child.start - before.end > AT_WORK_MS) break;
    }
    previousEnd = child.end;
    count++;
    if (hit.demand.countedIn !== stamp) fresh = count;
    hit.demand.countedIn = stamp;
  }
  const kept = count < offered ? fresh : count;
  return kept === inTime.length ? inTime : inTime.slice(0, kept);
}

/** Both lists hold the same steps, and at least one. */
function summary(offer: Offer, inTime: readonly Step[], byRow: readonly Step[]): Trial {
  const lookups = inTime.map(({ lookup }) => lookup);
  const first = lookups[0] as Lookup;
  const last = lookups[lookups.length - 1] as Lookup;
  const stamp = newStamp();
  const latest = offer.feeds.map(() => -1);
  let distinct = 0;
  let rows = 0;
  let row = -1;
  let ordered = true;
  let oneConnection = true;
  let oneTransaction = true;
  let spread = false;
  for (const { hit, lookup, position } of byRow) {
    if (hit.row !== row) rows++;
    row = hit.row;
    oneConnection &&= inLane('connection', hit.result, lookup.execution);
    oneTransaction &&= sameTransaction(hit.result, lookup.execution);
    spread ||= !inLane('connection', first.execution, lookup.execution);
    if (hit.demand.countedIn === stamp) continue;
    hit.demand.countedIn = stamp;
    distinct++;
    ordered &&= position > (latest[hit.feed] ?? -1);
    latest[hit.feed] = position;
  }
  return {
    parent: offer.parent,
    association: offer.association,
    feeds: offer.feeds,
    offered: offer.offered,
    offeredDistinct: offer.offeredDistinct,
    children: lookups.map(({ execution }) => execution),
    first: first.execution,
    last: last.execution,
    distinct,
    rows,
    ordered,
    oneConnection,
    oneTransaction,
    chain: false,
    skips: (byRow[0] as Step).hit.missesBefore < (byRow[byRow.length - 1] as Step).hit.missesBefore,
    lookups,
    takesAll: distinct === offer.hitsDistinct,
    unbroken: spread || last.rank - first.rank < lookups.length,
  };
}
