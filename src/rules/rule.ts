import type { Execution } from '../executions/execution.js';
import type { TableRef } from '../executions/tables.js';
import type { FoundLoops, Loop, Repeat } from '../loops/loop.js';
import type { Unit } from '../loops/unit.js';
import type { Confidence, Cost, Evidence, Form, Link, Origin, RuleId, Trait } from './finding.js';

export type Saving = Omit<Cost, 'projectedMs' | 'rttMs'>;

/** One time that a cause wasted work. */
export interface Occurrence {
  readonly form: Form;
  readonly confidence: Confidence;
  /** Equal for all occurrences of one finding. It is made of table and column names alone. */
  readonly cause: string;
  readonly table: TableRef;
  readonly title: string;
  readonly traits: readonly Trait[];
  readonly links: readonly Link[];
  /** The executions that it covers, and the parent whose rows fed them. */
  readonly executions: readonly Execution[];
  readonly parent?: Execution;
  /** For a loop, whose code holds it, where a hook told. */
  readonly origin?: Origin;
  /** What a threshold in the config is compared to. */
  readonly measure: number;
  readonly saved: Saving;
  /** Called only for the few occurrences that become a finding's example. */
  describe(): Description;
}

export interface Description {
  readonly message: string;
  readonly evidence: Omit<Evidence, 'unitId'>;
  /** The first execution of the chain's outermost statement. */
  readonly root?: Execution;
  /** True for a walk up or down a tree, in which the loop's own results fed it further. */
  readonly walk?: boolean;
  /** For a walk, the column of its own table that gives the next key, if that is always the same one. */
  readonly next?: string;
  /** True if only a time changed from one execution to the next, and all returned the same rows. */
  readonly byClock?: boolean;
  /** True for keys that no association maps: those inside an array or a JSON value, and dates that merely match. */
  readonly unmappable?: boolean;
  /** The columns of an index that would cure it. */
  readonly index?: readonly IndexColumn[];
  /** The placeholders that a batched statement would take an array for. */
  readonly batch?: Batch;
}

export interface IndexColumn {
  readonly column: string;
  /** A function around it, such as `lower`. */
  readonly through?: string;
}

export interface BatchKey {
  readonly parameter: number;
  readonly type: string | undefined;
}

export interface Batch {
  readonly keys: readonly BatchKey[];
  readonly unique: boolean;
}

/** One shape's executions in a unit. */
export type Runs = readonly [Execution, ...Execution[]];

export const isRuns = (executions: Execution[]): executions is Execution[] & Runs => executions.length > 0;

/** A rule looks at whichever of these it has a function for. All are pure. */
export interface Rule {
  readonly id: RuleId;
  /** Where several rules are equally sure of the same loop, the lowest wins. */
  readonly precedence: number;
  /** What it looks for. */
  readonly purpose: string;
  /**
   * True for a rule that only advises. It sees neither the statements of a loop that is reported nor those from outside
   * the app's own code, and its findings are listed after all others.
   */
  readonly minor?: true;
  /** What it can still do for tables whose keys are unknown. */
  readonly withoutCatalog: { readonly state: 'limited' | 'blind'; readonly reason: string };
  /** Lookups that an earlier result fed. */
  inLoop?(loop: Loop, found: FoundLoops): Occurrence | undefined;
  /** A loop with no parent. */
  inRepeat?(repeat: Repeat, found: FoundLoops): Occurrence | undefined;
  /** Any one statement, with its executions in the unit. `earlier` are the rules that have reported it already. */
  inStatement?(runs: Runs, unit: Unit, earlier: readonly RuleId[]): Occurrence | Occurrence[] | undefined;
}
