import type { Condition } from '../executions/binding.js';
import type { Execution } from '../executions/execution.js';
import { rememberedRows } from '../executions/keys.js';
import { firstWhere } from '../executions/lists.js';
import type { Window } from '../units/window.js';
import { associationsBetween, tiedFields, tieOf } from './association.js';
import type { Lookups } from './lookups.js';
import type { Parent } from './loop.js';
import { isSingleRow, type Offer, offersOf } from './offers.js';
import { mayFeed, type Parents, reachIn } from './parents.js';
import { factsOf, type Tie } from './tie.js';
import { THRESHOLDS } from './weights.js';

// Lists the results that could have fed some lookups. Most hold none of their keys, and must cost next to nothing.

/** A list needs this many of its rows asked for, unless they are half of all or begin with its first. */
const HITS = 4;

function holdsKeysFor(parent: Parent, lookups: Lookups, condition: Condition): boolean {
  const index = lookups.index([condition]);
  const takesValues = index.size >= THRESHOLDS.keysForValues;
  const { first, binding } = parent;
  if (index.size === 0) return false;
  if (isSingleRow(parent) && !first.members) {
    const isTied = (tie: Tie | undefined) => tie !== undefined && (takesValues || tie.basis !== 'order');
    return first.cells.some((cell, field) => index.has(cell) && isTied(tieOf(binding, field, factsOf(condition))));
  }
  for (const { field, tie } of tiedFields(binding, factsOf(condition))) {
    if (tie.basis === 'order' && !takesValues) continue;
    const enough = lookups.oneSite ? 2 : tie.basis === 'order' ? THRESHOLDS.keysForValues : HITS;
    let [hits, keys] = [0, 0];
    for (const { cells, fields } of parent.results) {
      for (let at = field; at < cells.length; at += fields.length) {
        const key = cells[at] as number;
        if (Number.isNaN(key)) continue;
        keys++;
        if (index.has(key) && (++hits >= enough || (keys === 1 && lookups.members.length > 1 && tie.basis !== 'order')))
          return true;
      }
    }
    if (keys === 0 ? parent.results.some((it) => it.members) : hits >= keys / 2 && tie.basis !== 'order') return true;
  }
  return false;
}

export const holdsKeys = (parent: Parent, lookups: Lookups) =>
  lookups.telling.some((condition) => holdsKeysFor(parent, lookups, condition));

/** Calls `offer` for the results within reach of a run in its lane. It says whether one refers to the run's table. */
function searchLane({ members }: Lookups, parents: Parents, window: Window, offer: (result: Execution) => boolean) {
  let done = 0;
  for (const member of members) {
    const { step, rank, visit, opensVisit } = window.at(member);
    // Many rows in a request hold one key, and the nearest that is sure to will do.
    let linked = false;
    for (let it = window.previousInLane(member); it && it.position >= done; it = window.previousInLane(it)) {
      const entry = window.at(it);
      const near = rank - entry.rank <= THRESHOLDS.rowReach && !linked;
      if (step - entry.step > reachIn(window) || (entry.visit < visit && !opensVisit)) break;
      if (!near && members.length === 1) break;
      if (it.rows > 1 || parents.isJoined(it)) offer(it);
      else if (near) linked = offer(it);
    }
    done = member.position;
  }
}

function searchPool({ members }: Lookups, parents: Parents, { work }: Window, offer: (result: Execution) => boolean) {
  const { lists } = parents;
  const reach = members.length === 1 ? THRESHOLDS.rowReach : THRESHOLDS.poolReach;
  let [statement, list] = [0, 0];
  for (const { position } of members) {
    for (statement = Math.max(statement, position - reach); statement < position; statement++)
      offer(work[statement] as Execution);
    const end = members.length === 1 ? 0 : firstWhere(lists, (it) => it.position >= position);
    for (list = Math.max(list, end - reach); list < end; list++) offer(lists[list] as Execution);
  }
}

export interface Candidates {
  readonly offers: Offer[];
  /** A result that may have fed the lookups, and was too large to remember whole. */
  truncated?: Execution;
}

export function candidatesFor(lookups: Lookups, parents: Parents, window: Window, triesPool: boolean): Candidates {
  const found: Candidates = { offers: [] };
  const { route } = (lookups.members[0] as Execution).tags;
  for (const run of triesPool ? [lookups] : lookups.runs()) {
    const isNew = parents.newSearch();
    const offer = (result: Execution) => {
      // Two routes are two requests.
      if (!mayFeed(result) || (route !== undefined && route !== (result.tags.route ?? route))) return false;
      const parent = parents.of(result, run);
      if (!isNew(parent)) return false;
      const truncated = rememberedRows(result) < result.rows;
      if (!truncated && !holdsKeys(parent, run)) return false;
      let refers = false;
      for (const association of associationsBetween(parent.binding, run.binding)) {
        if (!association.to.some((it) => run.telling.includes(it))) continue;
        if (truncated && (association.tier < 2 || association.distinctive)) found.truncated = result;
        for (const it of offersOf(parent, association, run)) {
          found.offers.push(it);
          refers ||= association.tier === 0;
        }
      }
      return refers;
    };
    if (triesPool) searchPool(run, parents, window, offer);
    for (const part of triesPool ? run.runs() : [run]) searchLane(part, parents, window, offer);
  }
  return found;
}
