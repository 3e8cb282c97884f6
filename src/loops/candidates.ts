import { associationsBetween, mayBeList, type TiedField, tiedFields, tieOf } from '../associations/association.js';
import type { Execution } from '../executions/execution.js';
import { hasMembers, rememberedRows } from '../executions/keys.js';
import { indexFrom, type Window } from '../units/window.js';
import { type KeyIndex, newStamp } from './key-index.js';
import type { Lookups } from './lookups.js';
import type { Parent } from './loop.js';
import { addOffers, isSingleRow, type Offer } from './offers.js';
import { type Parents, reachIn } from './parents.js';
import { THRESHOLDS } from './weights.js';

// Lists the results that could have fed some lookups. Most hold none of their keys, and must cost next to nothing.

/** One row's values alone connect it to nothing. */
function rowHolds({ cells, binding, position }: Execution, index: KeyIndex): boolean {
  for (let field = 0; field < cells.length; field++) {
    const demand = index.find(cells, field);
    if (!demand || demand.last <= position) continue;
    if ((tieOf(binding, field, index.facts)?.tier ?? 2) < 2) return true;
  }
  return false;
}

function columnHolds({ results }: Parent, { field, from, tie }: TiedField, index: KeyIndex, lookups: Lookups): boolean {
  const tied = tie.tier < 2;
  if (!tied && index.size < THRESHOLDS.keysForValues) return false;
  const enough = lookups.oneSite ? 2 : tied ? THRESHOLDS.hits : THRESHOLDS.keysForValues;
  let hits = 0;
  let keys = 0;
  for (let next = 0; next < results.length; next++) {
    const { cells, fields } = results[next] as Execution;
    for (let at = field; at < cells.length; at += fields.length) {
      if (Number.isNaN(cells[at])) continue;
      keys++;
      if (!index.find(cells, at)) continue;
      if (++hits >= enough || (keys === 1 && tied && lookups.members.length > 1)) return true;
    }
  }
  if (keys > 0 && tied && hits >= keys / 2) return true;
  return results.some(hasMembers) && (keys === 0 || mayBeList(from, index.facts));
}

function holdsKeys(parent: Parent, lookups: Lookups): boolean {
  const { probes } = lookups;
  for (let at = 0; at < probes.length; at++) {
    const index = probes[at] as KeyIndex;
    if (isSingleRow(parent) && !parent.first.members) {
      if (rowHolds(parent.first, index)) return true;
    } else {
      const tied = tiedFields(parent.binding, index.facts);
      for (let next = 0; next < tied.length; next++)
        if (columnHolds(parent, tied[next] as TiedField, index, lookups)) return true;
    }
  }
  return false;
}

/** Whether a parent that came to light later holds enough of the keys for them to be decided again. */
export function isContender(parent: Parent, lookups: Lookups): boolean {
  const offers: Offer[] = [];
  for (const association of holdsKeys(parent, lookups) ? associationsBetween(parent.binding, lookups.binding) : [])
    if (lookups.isToldBy(association.to)) addOffers(offers, parent, association, lookups.index(association.to));
  return offers.some((it) => it.hits.length > 1 && it.hitsDistinct >= THRESHOLDS.some * it.offeredDistinct);
}

/** The search for one statement's parents. */
export class Candidates {
  readonly offers: Offer[] = [];
  /** A result that may have fed the lookups, and was too large to remember whole. */
  truncated: Execution | undefined;
  private readonly parents: Parents;
  private readonly window: Window;
  private readonly route: string | undefined;
  private readonly triesPool: boolean;
  private search = 0;

  constructor(lookups: Lookups, parents: Parents, window: Window, triesPool: boolean) {
    this.parents = parents;
    this.window = window;
    this.triesPool = triesPool;
    this.route = lookups.members[0]?.tags.route;
    if (lookups.probes.length === 0) return;
    this.search = newStamp();
    if (triesPool) this.searchPool(lookups);
    for (const run of lookups.runs) {
      if (!triesPool) this.search = newStamp();
      this.searchLane(run.members, triesPool ? lookups : run);
    }
  }

  private searchLane(members: readonly Execution[], lookups: Lookups): void {
    const { window, parents } = this;
    const reach = reachIn(window);
    let done = 0;
    for (const member of members) {
      // Many rows in a request hold one key, and the nearest that is sure to will do.
      let takesRows = true;
      let it = window.previousInLane(member);
      while (it && it.position >= done) {
        takesRows &&= member.rank - it.rank <= THRESHOLDS.rowReach;
        if (member.step - it.step > reach || (it.visit < member.visit && !member.opensVisit)) break;
        if (!takesRows && members.length === 1) break;
        if (parents.isJoined(it)) this.offer(it, lookups);
        else if ((takesRows || it.rows > 1) && !this.isOver(it, member) && this.offer(it, lookups) && it.rows === 1)
          takesRows = false;
        it = takesRows ? window.previousInLane(it) : parents.listBefore(it, done);
      }
      done = member.position;
    }
  }

  /** Whether a result could feed neither the next lookup after it, nor any later one. */
  private isOver(result: Execution, next: Execution): boolean {
    const { window } = this;
    if (window.hasExpired(result, next)) return true;
    if (window.certain || this.triesPool || result.binding.key === next.binding.key) return false;
    return window.laterRun(result, THRESHOLDS.laterRuns) < next.position;
  }

  private searchPool(lookups: Lookups): void {
    const { members } = lookups;
    const { lists } = this.parents;
    const reach = members.length === 1 ? THRESHOLDS.rowReach : THRESHOLDS.poolReach;
    let statement = 0;
    let list = 0;
    for (const { position } of members) {
      for (statement = Math.max(statement, position - reach); statement < position; statement++)
        this.offer(this.window.work[statement] as Execution, lookups);
      const end = members.length === 1 ? 0 : indexFrom(lists, position);
      for (list = Math.max(list, end - reach); list < end; list++) this.offer(lists[list] as Execution, lookups);
    }
  }

  /** Says whether the result refers to the lookups' table, and holds their keys there. */
  private offer(result: Execution, lookups: Lookups): boolean {
    const { route, offers } = this;
    const parent = this.parents.of(result, lookups);
    if (!parent || parent.seenIn === this.search) return false;
    // Two routes are two requests.
    if (route !== undefined && route !== (result.tags.route ?? route)) return false;
    parent.seenIn = this.search;
    const truncated = rememberedRows(result) < result.rows;
    if (!truncated && !holdsKeys(parent, lookups)) return false;
    let refers = false;
    for (const association of associationsBetween(parent.binding, lookups.binding)) {
      if (!lookups.isToldBy(association.to)) continue;
      if (truncated && (association.tier < 2 || association.distinctive)) this.truncated = result;
      const before = offers.length;
      addOffers(offers, parent, association, lookups.index(association.to));
      refers ||= offers.length > before && association.tier === 0;
    }
    return refers;
  }
}
