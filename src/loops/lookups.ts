import { mayBeKey } from '../associations/tie.js';
import type { Binding, Condition } from '../executions/binding.js';
import type { Execution } from '../executions/execution.js';
import { requestOf } from '../executions/keys.js';
import { pushTo, sameItems, stretches } from '../executions/lists.js';
import type { Window } from '../units/window.js';
import { KeyIndex } from './key-index.js';
import type { OwnerOf } from './loop.js';
import { bySite } from './sites.js';
import { THRESHOLDS } from './weights.js';

const isNext = (from: Execution, to: Execution) =>
  to.step - from.step <= THRESHOLDS.round && (from.visit === to.visit || to.opensVisit);

const goesWith = (it: Execution, other: Execution | undefined) =>
  other !== undefined &&
  Math.abs(it.position - other.position) <= THRESHOLDS.linkReach &&
  (it.lane !== other.lane || it.visit === 0) &&
  ((it.start < other.end && other.start < it.end) || requestOf(it) !== requestOf(other));

/** Executions of one statement that lie close together, from one route and one place in the code where those are known. */
export class Lookups {
  readonly binding: Binding;
  readonly members: readonly Execution[];
  /** True if one call site sent several, in one request or test. */
  readonly oneSite: boolean;
  /** True if other call sites sent the statement too. */
  readonly isOneOfSites: boolean;
  /** The members of each lane. */
  readonly lanes: readonly (readonly Execution[])[];
  /** The parts that could each be one loop in one lane. */
  readonly runs: readonly Lookups[];
  /** The conditions that the members differ in, or else all. A key that they share, such as a tenant's, explains nothing. */
  readonly probes: readonly KeyIndex[];
  private readonly indexes: KeyIndex[] = [];
  private readonly window: Window;

  constructor(window: Window, members: readonly Execution[], isOneOfSites = false) {
    const last = members[members.length - 1] as Execution;
    this.isOneOfSites = isOneOfSites;
    this.window = window;
    this.binding = last.binding;
    this.members = members;
    this.oneSite = window.certain && members.length > 1 && last.context?.stack !== undefined;
    this.lanes = members.every(({ lane }) => lane === last.lane) ? [members] : byLane(members);
    const runs = members.length === 1 || window.certain ? this.lanes : this.lanes.flatMap(runsIn);
    this.runs = runs.length === 1 ? [this] : runs.map((run) => new Lookups(window, run));
    for (const condition of last.binding.keyed)
      if (last.shape.kind !== 'insert' || mayBeKey(condition)) this.indexes.push(new KeyIndex(members, [condition]));
    const isVaried = this.indexes.some(({ size }) => size > 1);
    this.probes = this.indexes.filter(({ size }) => size > Number(isVaried));
  }

  /** The members by the key that they ask for in some conditions. */
  index(key: readonly Condition[]): KeyIndex {
    const known = this.indexes.find(({ conditions }) => sameItems(conditions, key));
    return known ?? (this.indexes[this.indexes.push(new KeyIndex(this.members, key)) - 1] as KeyIndex);
  }

  isToldBy(key: readonly Condition[]): boolean {
    return this.probes.some(({ conditions }) => key.includes(conditions[0] as Condition));
  }

  /**
   * Whether a result on another connection may have fed some members, given those that their own lanes explain. Among
   * concurrent requests a lookup that comes now and then matches some result or other, so there it needs company.
   */
  mayBeSpread(ownerOf: OwnerOf): boolean {
    const { window, members } = this;
    if (window.lanes.size === 1) return false;
    const left = members.filter((it) => !ownerOf(it) && !it.reported);
    if (left.some((it) => !window.isBusyAt(it) && window.changesLaneBefore(it))) return true;
    if (left.length < 2) return false;
    const spread = left.filter((it, at) => (at > 0 && goesWith(it, left[at - 1])) || goesWith(it, left[at + 1]));
    const loose = members.filter((it) => (ownerOf(it)?.children.length ?? 0) < 2);
    return spread.length > THRESHOLDS.spread * loose.length && spread.some((it) => window.isBusyAt(it));
  }
}

function byLane(members: readonly Execution[]): Execution[][] {
  const lanes = new Map<number, Execution[]>();
  for (const member of members) pushTo(lanes, member.lane, member);
  return [...lanes.values()];
}

const runsIn = (lane: readonly Execution[]) => stretches(lane, isNext);

/** Parts a statement's executions where neither one lane nor a pool could carry a loop across the gap. */
function clusters(members: readonly Execution[], window: Window): Execution[][] {
  const found: Execution[][] = [];
  const latest = new Map<number, { member: Execution; cluster: Execution[] }>();
  let previous: { member: Execution; cluster: Execution[] } | undefined;
  for (const member of members) {
    const own = latest.get(member.lane);
    const near = previous && member.position - previous.member.position <= THRESHOLDS.poolReach;
    const pooled = near && (previous !== own || window.isBusyAt(member));
    const cluster = (own && isNext(own.member, member) ? own : pooled ? previous : undefined)?.cluster ?? [];
    if (cluster.push(member) === 1) found.push(cluster);
    previous = { member, cluster };
    latest.set(member.lane, previous);
  }
  return found;
}

/** By their last executions, so that an outer loop comes before its inner ones. A locking read has a purpose of its own, and is in none. */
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
        if (members.length > 1 || !members[0]?.settled) groups.push(new Lookups(window, members, sites.length > 1));
    }
  }
  return groups.sort((a, b) => (a.members.at(-1) as Execution).position - (b.members.at(-1) as Execution).position);
}
