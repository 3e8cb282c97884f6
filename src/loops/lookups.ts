import type { Binding, Condition } from '../executions/binding.js';
import type { Execution } from '../executions/execution.js';
import { listAskedFor, requestOf } from '../executions/keys.js';
import { pushTo } from '../executions/lists.js';
import type { Key } from '../statements/values.js';
import type { Window } from '../units/window.js';
import { isRepeated, type Loop } from './loop.js';
import { bySite } from './sites.js';
import { THRESHOLDS } from './weights.js';

/** The lookups of one key, in order of start. The numbers are a match's marks, which spare it a Map and a Set. */
export interface Demand {
  readonly lookups: Execution[];
  cursor: number;
  cursorIn: number;
  countedIn: number;
}

let stamps = 0;

/** A number never given before. */
export const newStamp = () => ++stamps;

/** A window's executions of one statement, from one route and one place in the code where those are known. */
export class Lookups {
  readonly binding: Binding;
  readonly members: readonly Execution[];
  /** True if one call site sent several, in one request or test. */
  readonly oneSite: boolean;
  private readonly window: Window;
  private indexes: Map<Condition | string, Map<Key, Demand>> | undefined;
  private lanes: Map<number, Execution[]> | undefined;

  constructor(window: Window, members: readonly Execution[]) {
    const last = members.at(-1) as Execution;
    this.window = window;
    this.binding = last.binding;
    this.members = members;
    this.oneSite = window.certain && members.length > 1 && last.context?.stack !== undefined;
  }

  /**
   * Whether a result on another connection may have fed some members, given those that their own lanes explain. Among
   * concurrent requests a lookup that comes now and then matches some result or other, so there it needs company.
   */
  mayBeSpread(ownerOf: (execution: Execution) => Loop | undefined): boolean {
    const { window } = this;
    if (window.lanes.size === 1) return false;
    const left = this.members.filter((it) => !ownerOf(it) && !window.at(it).settled);
    const loose = (it: Execution) => !ownerOf(it) || !isRepeated(ownerOf(it) as Loop);
    const goesWith = (it: Execution, other: Execution | undefined) =>
      other !== undefined &&
      Math.abs(it.position - other.position) <= THRESHOLDS.linkReach &&
      (window.at(it).lane !== window.at(other).lane || window.at(it).visit === 0) &&
      (requestOf(it) !== requestOf(other) || (it.start < other.end && other.start < it.end));
    const hasCompany = (it: Execution, at: number) => goesWith(it, left[at - 1]) || goesWith(it, left[at + 1]);
    const spread = left.filter((it, at) => !window.isBusyAt(it) || hasCompany(it, at));
    const calm = spread.some((it) => !window.isBusyAt(it));
    return calm || spread.length > THRESHOLDS.spread * this.members.filter(loose).length;
  }

  /** The members by the key that they ask for in some conditions. */
  index(key: readonly Condition[]): ReadonlyMap<Key, Demand> {
    const name = key.length === 1 ? (key[0] as Condition) : key.map(({ slots }) => slots.join()).join(' ');
    this.indexes ??= new Map();
    let index = this.indexes.get(name);
    if (index) return index;
    index = new Map();
    for (const member of this.members) {
      const asked = listAskedFor(member, key);
      const demand = index.get(asked);
      if (demand) demand.lookups.push(member);
      else if (!Number.isNaN(asked)) index.set(asked, { lookups: [member], cursor: 0, cursorIn: 0, countedIn: 0 });
    }
    this.indexes.set(name, index);
    return index;
  }

  /** A bit for each of the statement's conditions that is asked for so many different keys. */
  varied(keys: number): number {
    if (this.members.length < keys) return 0;
    return this.binding.keyed.reduce((bits, it, at) => (this.index([it]).size >= keys ? bits | (1 << at) : bits), 0);
  }

  byLane(): ReadonlyMap<number, readonly Execution[]> {
    if (!this.lanes) {
      this.lanes = new Map();
      for (const member of this.members) pushTo(this.lanes, this.window.at(member).lane, member);
    }
    return this.lanes;
  }
}

/** In order of their first executions. A locking read has a purpose of its own, and is in none. */
export function groupLookups(window: Window): Lookups[] {
  const statements = new Map<string, Execution[]>();
  for (const execution of window.work) {
    const { binding, tags, shape } = execution;
    if (shape.query?.locking === 'none')
      pushTo(statements, tags.route === undefined ? binding.key : `${binding.key} ${tags.route}`, execution);
  }
  return [...statements.values()]
    .flatMap((members) => (members.length > 1 && members[0]?.context ? bySite(members) : [members]))
    .map((members) => new Lookups(window, members));
}
