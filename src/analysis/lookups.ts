import type { Key } from '../statements/values.js';
import type { Association, Feed } from './association.js';
import type { Binding } from './binding.js';
import { type Execution, sameTransaction } from './execution.js';
import { keyAskedFor, keyInRow, rememberedRows } from './keys.js';
import type { Match, Parent } from './loop.js';
import { firstWhere, pushTo, type Window } from './window.js';

/** Where a parent's children are looked for. */
export type Lane = 'transaction' | 'connection' | 'any';

/** Outside a transaction or trace, a longer pause ends a loop. An ORM needs time for each row before it starts one. */
const HORIZON_MS = 5_000;
const HORIZON_MS_PER_ROW = 0.5;

/** Lookups of a key that are passed over, as taken or on other connections, before the search for it gives up. */
const MAX_MISSES = 512;

interface Step {
  readonly child: Execution;
  readonly result: Execution;
  readonly key: Key;
  readonly row: number;
  readonly feed: Feed;
}

function inLane(lane: Lane, result: Execution, child: Execution): boolean {
  if (lane === 'transaction') return sameTransaction(result, child);
  if (lane === 'connection') return result.caller.connection === child.caller.connection;
  return result.caller.database === child.caller.database && result.caller.application === child.caller.application;
}

/** A window's executions of one shape, indexed by the keys that they ask for. */
export class Lookups {
  readonly window: Window;
  readonly binding: Binding;
  readonly members: readonly Execution[];
  private readonly indexes = new Map<string, Map<Key, Execution[]>>();
  private readonly byAssociation = new Map<Association, Map<Key, Execution[]>>();
  private ranks: Map<Execution, number> | undefined;

  constructor(window: Window, binding: Binding, members: readonly Execution[]) {
    this.window = window;
    this.binding = binding;
    this.members = members;
  }

  index(association: Association): ReadonlyMap<Key, readonly Execution[]> {
    const known = this.byAssociation.get(association);
    if (known) return known;
    const name = association.to.map(({ slots }) => slots.join()).join(' ');
    let index = this.indexes.get(name);
    if (!index) {
      index = new Map();
      for (const member of this.members) {
        const key = keyAskedFor(member, association.to);
        if (!Number.isNaN(key)) pushTo(index, key, member);
      }
      this.indexes.set(name, index);
    }
    this.byAssociation.set(association, index);
    return index;
  }

  /** Whether no other execution of the shape ran on the match's connection between its children. */
  unbroken({ children, first, last }: Match): boolean {
    if (children.some(({ caller }) => caller.connection !== first.caller.connection)) return true;
    if (!this.ranks) {
      const counts = new Map<number, number>();
      this.ranks = new Map();
      for (const member of this.members) {
        const rank = (counts.get(member.caller.connection) ?? 0) + 1;
        counts.set(member.caller.connection, rank);
        this.ranks.set(member, rank);
      }
    }
    return (this.ranks.get(last) ?? 0) - (this.ranks.get(first) ?? 0) < children.length;
  }

  /** Gives each of the parent's keys the earliest free lookup of it that could have come from there. */
  match(
    parent: Parent,
    association: Association,
    feeds: readonly Feed[],
    lane: Lane,
    taken: { has(it: Execution): boolean },
  ) {
    const index = this.index(association);
    const offeredKeys = new Set<Key>();
    const cursors = new Map<Key, number>();
    const used = new Set<Execution>();
    const steps: Step[] = [];
    let offered = 0;
    let row = 0;
    let previous = parent.first;
    for (const result of parent.results) {
      if (lane !== 'any' && !inLane(lane, previous, result)) cursors.clear();
      previous = result;
      const availableAt = this.window.availableAt(result);
      const follows = (child: Execution) => child.position > result.position && child.start >= availableAt;
      for (let at = 0, rows = rememberedRows(result); at < rows; at++, row++) {
        for (const feed of feeds) {
          const key = keyInRow(result, at, feed.fields);
          if (Number.isNaN(key)) continue;
          offered++;
          offeredKeys.add(key);
          const lookups = index.get(key);
          if (!lookups) continue;
          let cursor = Math.max(cursors.get(key) ?? 0, firstWhere(lookups, follows));
          const limit = Math.min(lookups.length, cursor + MAX_MISSES);
          for (; cursor < limit; cursor++) {
            const child = lookups[cursor] as Execution;
            if (taken.has(child) || used.has(child) || !inLane(lane, result, child)) continue;
            used.add(child);
            steps.push({ child, result, key, row, feed });
            break;
          }
          cursors.set(key, cursor < limit ? cursor + 1 : lookups.length);
        }
      }
    }
    if (steps.length === 0) return undefined;
    const kept = this.trimmed(parent, steps, offered);
    return summary({ parent, association, feeds, offered, offeredDistinct: offeredKeys.size }, kept);
  }

  /** Drops the steps after a long pause, and repeats that trail a loop which asked for each key once. */
  private trimmed(parent: Parent, steps: readonly Step[], offered: number): readonly Step[] {
    const inTime = steps.toSorted((a, b) => a.child.position - b.child.position);
    const horizon = HORIZON_MS + HORIZON_MS_PER_ROW * parent.first.rows;
    const stale = inTime.findIndex(({ child, result }, at) => {
      if (this.window.kind === 'trace' || sameTransaction(result, child)) return false;
      const before = inTime[at - 1]?.child;
      return child.start - Math.max(result.end, before?.end ?? 0) > horizon && this.idleFor(child, result, horizon);
    });
    if (stale >= 0) inTime.length = stale;
    if (inTime.length < offered) {
      const seen = new Set<Key>();
      const fresh = inTime.map(({ key }) => !seen.has(key) && seen.add(key));
      inTime.length = fresh.findLastIndex(Boolean) + 1;
    }
    const end = inTime.at(-1)?.child.position ?? -1;
    return inTime.length === steps.length ? steps : steps.filter(({ child }) => child.position <= end);
  }

  /** A gap that other work of the connection fills is no pause: it may be an inner loop, or an earlier one. */
  private idleFor(child: Execution, result: Execution, horizon: number): boolean {
    const before = this.window.previousOnConnection(child);
    return !before || before.position < result.position || child.start - before.end > horizon / 50;
  }
}

/** `steps` are in the order of the rows. */
function summary(
  offer: Pick<Match, 'parent' | 'association' | 'feeds' | 'offered' | 'offeredDistinct'>,
  steps: readonly Step[],
): Match | undefined {
  const children = steps.map(({ child }) => child).sort((a, b) => a.position - b.position);
  const first = children[0];
  const last = children.at(-1);
  if (!first || !last) return undefined;
  const keys = new Set<Key>();
  const latest = new Map<Feed, number>();
  let ordered = true;
  let rows = 0;
  for (const [at, { child, key, row, feed }] of steps.entries()) {
    if (row !== steps[at - 1]?.row) rows++;
    if (keys.has(key)) continue;
    keys.add(key);
    ordered &&= child.position > (latest.get(feed) ?? -1);
    latest.set(feed, child.position);
  }
  return {
    parent: offer.parent,
    association: offer.association,
    feeds: offer.feeds,
    offered: offer.offered,
    offeredDistinct: offer.offeredDistinct,
    children,
    first,
    last,
    distinct: keys.size,
    rows,
    ordered,
    oneConnection: steps.every(({ result, child }) => inLane('connection', result, child)),
    oneTransaction: steps.every(({ result, child }) => sameTransaction(result, child)),
    chain: false,
  };
}
