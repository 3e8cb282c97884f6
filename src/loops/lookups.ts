import { mayBeKey } from '../associations/tie.js';
import type { Binding, Condition } from '../executions/binding.js';
import type { Execution } from '../executions/execution.js';
import { grouped, sameItems } from '../executions/lists.js';
import type { Window } from '../units/window.js';
import { KeyIndex } from './key-index.js';
import { bySite } from './sites.js';
import { THRESHOLDS } from './weights.js';

/** Executions of one statement that lie close together, from one route and one place in the code where those are known. */
export class Lookups {
  readonly binding: Binding;
  readonly members: readonly Execution[];
  /** True if one call site sent several, in one request or test. */
  readonly oneSite: boolean;
  /** True if other call sites sent the statement too. */
  readonly isOneOfSites: boolean;
  /** The part in each lane. */
  readonly lanes: readonly Lookups[];
  /** The conditions that the members differ in, or else all. A key that they share, such as a tenant's, explains nothing. */
  readonly probes: readonly KeyIndex[];
  private readonly indexes: KeyIndex[] = [];

  constructor(window: Window, members: readonly Execution[], isOneOfSites: boolean) {
    const last = members[members.length - 1] as Execution;
    this.isOneOfSites = isOneOfSites;
    this.binding = last.binding;
    this.members = members;
    this.oneSite = window.certain && members.length > 1 && last.context?.stack !== undefined;
    const lanes = members.every(({ lane }) => lane === last.lane) ? undefined : grouped(members, ({ lane }) => lane);
    this.lanes = lanes?.map((lane) => new Lookups(window, lane, isOneOfSites)) ?? [this];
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
}

const isNext = (from: Execution, to: Execution) =>
  to.step - from.step <= THRESHOLDS.round && (from.visit === to.visit || to.opensVisit);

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
  const unlocked = window.work.filter(({ shape }) => shape.query?.locking === 'none');
  const statementOf = ({ binding, tags }: Execution) =>
    tags.route === undefined ? binding.key : `${binding.key} ${tags.route}`;
  const groups: Lookups[] = [];
  for (const executions of grouped(unlocked, statementOf)) {
    const sites = executions.length > 1 && executions[0]?.context ? bySite(executions) : [executions];
    for (const site of sites) {
      for (const members of site.length > 1 && !window.certain ? clusters(site, window) : [site])
        if (members.length > 1 || !members[0]?.settled) groups.push(new Lookups(window, members, sites.length > 1));
    }
  }
  return groups.sort((a, b) => (a.members.at(-1) as Execution).position - (b.members.at(-1) as Execution).position);
}
