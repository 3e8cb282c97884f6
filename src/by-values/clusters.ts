// Groups the executions of each statement into clusters that lie close enough together to hold a loop.
import type { Execution } from '../executions/execution.js';
import { grouped } from '../executions/lists.js';
import { Lookups } from '../parent/lookups.js';
import type { Window } from '../units/window.js';
import { THRESHOLDS } from './weights.js';

/** Executions of one statement that lie close together, from one route where a comment names it. */
export class Cluster extends Lookups {
  /** The part in each lane. */
  readonly lanes: readonly Cluster[];

  constructor(members: readonly Execution[]) {
    super(members, THRESHOLDS.hits);
    const isOneLane = members.every(({ lane }) => lane === members[0]?.lane);
    this.lanes = isOneLane ? [this] : grouped(members, ({ lane }) => lane).map((lane) => new Cluster(lane));
  }
}

const isNext = (from: Execution, to: Execution) =>
  to.laneStep - from.laneStep <= THRESHOLDS.round && (from.requestNumber === to.requestNumber || to.opensRequest);

/** Splits a statement's executions at each gap that no loop could span, in one lane or across a pool. */
function clusters(members: readonly Execution[], window: Window): Execution[][] {
  const found: Execution[][] = [];
  const latest = new Map<number, { member: Execution; cluster: Execution[] }>();
  let previous: { member: Execution; cluster: Execution[] } | undefined;
  for (const member of members) {
    const own = latest.get(member.lane);
    const near = previous && member.position - previous.member.position <= THRESHOLDS.poolReach;
    const onBusyPool = near && (previous !== own || window.isConcurrentAt(member));
    const cluster = (own && isNext(own.member, member) ? own : onBusyPool ? previous : undefined)?.cluster ?? [];
    if (cluster.push(member) === 1) found.push(cluster);
    previous = { member, cluster };
    latest.set(member.lane, previous);
  }
  return found;
}

/**
 * The window's clusters, ordered by their last executions so that an outer loop comes before its inner ones. Locking
 * reads are left out, as they have a purpose of their own.
 */
export function groupLookups(window: Window): Cluster[] {
  const unlocked = window.queries.filter(({ shape }) => shape.query?.locking === 'none');
  const statementOf = ({ binding, tags }: Execution) =>
    tags.route === undefined ? binding.key : `${binding.key} ${tags.route}`;
  const groups: Cluster[] = [];
  for (const executions of grouped(unlocked, statementOf)) {
    for (const members of executions.length > 1 && !window.traced ? clusters(executions, window) : [executions])
      if (members.length > 1 || !members[0]?.settled) groups.push(new Cluster(members));
  }
  return groups.sort(
    (a, b) => (a.executions.at(-1) as Execution).position - (b.executions.at(-1) as Execution).position,
  );
}
