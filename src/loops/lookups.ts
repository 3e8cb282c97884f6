import type { Binding, Condition } from '../executions/binding.js';
import type { Execution } from '../executions/execution.js';
import { listAskedFor, requestOf } from '../executions/keys.js';
import { pushTo } from '../executions/lists.js';
import type { Key } from '../statements/values.js';
import type { Window } from '../units/window.js';
import { isRepeated, type OwnerOf } from './loop.js';
import { bySite } from './sites.js';
import { mayBeKey } from './tie.js';
import { THRESHOLDS } from './weights.js';

/** The lookups of one key, in order of start. The numbers are a match's marks, which spare it a Map and a Set. */
export interface Demand {
  readonly lookups: Execution[];
  cursor: number;
  cursorIn: number;
  countedIn: number;
}

export type KeyIndex = ReadonlyMap<Key, Demand>;

let stamps = 0;

/** A number never given before. */
export const newStamp = () => ++stamps;

function isNext(before: Execution, next: Execution, window: Window): boolean {
  const from = window.at(before);
  const to = window.at(next);
  return to.step - from.step <= THRESHOLDS.round && (from.visit === to.visit || to.opensVisit);
}

/** Executions of one statement that lie close together, from one route and one place in the code where those are known. */
export class Lookups {
  readonly binding: Binding;
  readonly members: readonly Execution[];
  /** True if one call site sent several, in one request or test. */
  readonly oneSite: boolean;
  /** True if other call sites sent the statement too. */
  readonly isOneOfSites: boolean;
  private readonly window: Window;
  private indexes: Map<Condition | string, KeyIndex> | undefined;
  private lanes: Map<number, Execution[]> | undefined;
  private knownRuns: readonly Lookups[] | undefined;
  private knownTelling: readonly Condition[] | undefined;

  constructor(window: Window, members: readonly Execution[], isOneOfSites = false) {
    this.isOneOfSites = isOneOfSites;
    const last = members[members.length - 1] as Execution;
    this.window = window;
    this.binding = last.binding;
    this.members = members;
    this.oneSite = window.certain && members.length > 1 && last.context?.stack !== undefined;
  }

  /** The members by the key that they ask for in some conditions. */
  index(key: readonly Condition[]): KeyIndex {
    const name = key.length === 1 ? (key[0] as Condition) : key.map(({ slots }) => slots.join()).join(' ');
    this.indexes ??= new Map();
    const known = this.indexes.get(name);
    if (known) return known;
    const index = new Map<Key, Demand>();
    for (const member of this.members) {
      const asked = listAskedFor(member, key);
      const demand = index.get(asked);
      if (demand) demand.lookups.push(member);
      else if (!Number.isNaN(asked)) index.set(asked, { lookups: [member], cursor: 0, cursorIn: 0, countedIn: 0 });
    }
    this.indexes.set(name, index);
    return index;
  }

  /** The conditions that the members differ in, or else all. A key that they share, such as a tenant's, explains nothing. */
  get telling(): readonly Condition[] {
    if (!this.knownTelling) {
      const { members, binding } = this;
      const keys = members[0]?.shape.kind === 'insert' ? binding.keyed.filter(mayBeKey) : binding.keyed;
      const varied = members.length === 1 ? keys : keys.filter((it) => this.index([it]).size > 1);
      this.knownTelling = varied.length > 0 ? varied : keys;
    }
    return this.knownTelling;
  }

  byLane(): ReadonlyMap<number, readonly Execution[]> {
    if (!this.lanes) {
      this.lanes = new Map();
      for (const member of this.members) pushTo(this.lanes, this.window.at(member).lane, member);
    }
    return this.lanes;
  }

  /** The parts that could each be one loop in one lane. */
  runs(): readonly Lookups[] {
    const { window } = this;
    if (this.members.length === 1 || window.certain) return [this];
    if (!this.knownRuns) {
      const runs: Execution[][] = [];
      for (const lane of this.byLane().values()) {
        for (const [at, member] of lane.entries()) {
          if (at > 0 && isNext(lane[at - 1] as Execution, member, window)) runs.at(-1)?.push(member);
          else runs.push([member]);
        }
      }
      this.knownRuns = runs.length === 1 ? [this] : runs.map((run) => new Lookups(window, run));
    }
    return this.knownRuns;
  }

  /**
   * Whether a result on another connection may have fed some members, given those that their own lanes explain. Among
   * concurrent requests a lookup that comes now and then matches some result or other, so there it needs company.
   */
  mayBeSpread(ownerOf: OwnerOf): boolean {
    const { window, members } = this;
    if (window.lanes.size === 1) return false;
    const left = members.filter((it) => !ownerOf(it) && !window.at(it).settled);
    const goesWith = (it: Execution, other: Execution | undefined) =>
      other !== undefined &&
      Math.abs(it.position - other.position) <= THRESHOLDS.linkReach &&
      (window.at(it).lane !== window.at(other).lane || window.at(it).visit === 0) &&
      (requestOf(it) !== requestOf(other) || (it.start < other.end && other.start < it.end));
    if (left.some((it) => !window.isBusyAt(it) && window.changesLaneBefore(it))) return true;
    const spread = left.filter((it, at) => goesWith(it, left[at - 1]) || goesWith(it, left[at + 1]));
    const loose = members.filter((it) => !isRepeated(ownerOf(it) ?? { children: [] }));
    return spread.length > THRESHOLDS.spread * loose.length && spread.some((it) => window.isBusyAt(it));
  }
}

/** Parts a statement's executions where neither one lane nor a pool could carry a loop across the gap. */
function clusters(members: readonly Execution[], window: Window): Execution[][] {
  const found: Execution[][] = [];
  const latest = new Map<number, { member: Execution; cluster: Execution[] }>();
  let previous: { member: Execution; cluster: Execution[] } | undefined;
  for (const member of members) {
    const { lane } = window.at(member);
    const own = latest.get(lane);
    const near = previous && member.position - previous.member.position <= THRESHOLDS.poolReach;
    const pooled = near && (previous !== own || window.isBusyAt(member));
    const cluster = (own && isNext(own.member, member, window) ? own : pooled ? previous : undefined)?.cluster ?? [];
    if (cluster.push(member) === 1) found.push(cluster);
    previous = { member, cluster };
    latest.set(lane, previous);
  }
  return found;
}

/** In order of their first executions. A locking read has a purpose of its own, and is in none. */
export function groupLookups(window: Window): Lookups[] {
  const statements = new Map<string, Execution[]>();
  for (const execution of window.work) {
    const { binding, tags, shape } = execution;
    if (shape.query?.locking === 'none')
      pushTo(statements, tags.route === undefined ? binding.key : `${binding.key} ${tags.route}`, execution);
  }
  const groups: Lookups[] = [];
  for (const executions of statements.values()) {
    const sites = executions.length > 1 && executions[0]?.context ? bySite(executions) : [executions];
    for (const site of sites) {
      for (const members of site.length > 1 && !window.certain ? clusters(site, window) : [site])
        groups.push(new Lookups(window, members, sites.length > 1));
    }
  }
  return groups.sort((a, b) => (a.members[0] as Execution).position - (b.members[0] as Execution).position);
}
