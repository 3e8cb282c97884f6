// What both ways of finding loops give to the rules.
import type { Condition } from '../executions/binding.js';
import type { Execution } from '../executions/execution.js';
import { listAskedFor } from '../executions/keys.js';
import { columnsOf, coversUniqueKey } from '../executions/tables.js';
import type { Association, KeySource } from '../parent/association.js';
import type { Parent } from '../parent/parent.js';
import type { Origin } from '../statements/context.js';
import type { Window } from '../units/window.js';
import type { Confidence } from './confidence.js';

export type { Confidence };

/** Executions of one statement that one loop in the code sent. */
export interface Run {
  /** In order of start. */
  executions: readonly Execution[];
  first: Execution;
  last: Execution;
  /** How many different keys they asked for. */
  distinct: number;
  /** Whose code holds the loop, where a hook told. */
  readonly origin?: Origin;
}

/** A loop whose keys came from a parent's rows. One of a single lookup only says where that key came from. */
export interface Loop extends Run {
  readonly parent: Parent;
  readonly association: Association;
  /** The parent's columns that held the keys. */
  keySources: readonly KeySource[];
  /** For a loop whose own results hold its later keys: whether each leads to one more lookup, or to several. */
  walk: 'chain' | 'tree' | undefined;
  /** For a walk, the columns of its own results that held the later keys. Its parent may be another table. */
  steps: readonly KeySource[] | undefined;
  /** The loop that sent the parent, and the loops whose parent is this one's results. */
  outer: Loop | undefined;
  nested: Loop[];
}

/** A loop with no parent: its keys were computed, came from outside the database, or never changed. */
export interface Repeat extends Run {
  /** The columns that its executions differ in; where they do not, all that they ask for. */
  readonly key: readonly Condition[];
}

/** What a rule says that a loop wastes. From the wire alone, each takes different evidence. */
export type Waste = 'reads' | 'writes' | 'needless-reads' | 'natural-key-loads';

/** The loops among a window's statements, as one of the two ways found them. */
export interface FoundLoops {
  readonly window: Window;
  readonly loops: readonly Loop[];
  readonly repeats: readonly Repeat[];
  /** True if a loop may be hidden in the rows of a result that was too large to remember whole. */
  readonly missesRows: boolean;
  /** The loop with a parent that an execution belongs to. */
  loopOf(execution: Execution): Loop | undefined;
  /** Undefined if the loop is not to be reported for this waste. */
  confidenceOf(loop: Loop | Repeat, waste: Waste): Confidence | undefined;
  /** The facts that make it a loop, a sentence each. */
  reasonsFor(loop: Loop | Repeat): string[];
  /** The repeated statements among `executions` that are no loop, each with the reason. */
  dismissed(executions: readonly Execution[]): Dismissal[];
}

export interface Dismissal {
  readonly executions: readonly Execution[];
  /** A sentence. */
  readonly reason: string;
}

export const isRepeated = (loop: Run | undefined) => loop !== undefined && loop.executions.length > 1;

/** The `key` of a loop with no parent. */
export function keyOf(run: readonly Execution[]): readonly Condition[] {
  const { conditions, keyed } = (run[0] as Execution).binding;
  const varies = (it: Condition) => new Set(run.map((one) => listAskedFor(one, [it]))).size > 1;
  const unique = conditions.filter((it) => coversUniqueKey(it.table, columnsOf([it])));
  const choices = [conditions.filter(varies), keyed.filter(varies), unique, conditions];
  return choices.find(({ length }) => length > 0) ?? [];
}

/** Sets each loop's `outer` and `nested`. */
export function nest(loops: readonly Loop[], loopOf: FoundLoops['loopOf']): void {
  for (const loop of loops) {
    const outer = loopOf(loop.parent.first);
    // A walk through a tree may be its own parent.
    loop.outer = outer === loop ? undefined : outer;
    if (loop.outer && !loop.outer.first.settled) loop.outer.nested.push(loop);
  }
}

/** Whether two loops read different references of the same rows in turn, such as a letter's sender and its recipient. */
export const followsOtherColumn = (loop: Loop, other: Loop) =>
  loop.parent.first === other.parent.first &&
  loop.association.to[0] === other.association.to[0] &&
  loop.association.keySources.includes(other.keySources[0] as KeySource) &&
  !loop.keySources.some((keySource) => other.keySources.includes(keySource)) &&
  loop.first.position < other.last.position &&
  other.first.position < loop.last.position;
