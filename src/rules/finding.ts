import type { Confidence } from '../loops/confidence.js';
import type { Frame, Origin } from '../statements/context.js';
import type { BatchedSql, Cure } from './cure.js';
import type { RuleId } from './ids.js';

export { ORMS, type Orm } from './cure.js';
export { MINOR_RULE_IDS, RULE_IDS } from './ids.js';
export type { BatchedSql, Confidence, Cure, Frame, Origin, RuleId };

export type Trait = 'inverse-one-to-one' | 'after-commit' | 'cycle' | 'unindexed';

/** Which form of its rule a finding has. */
export type Form =
  // eager-non-pk-join
  | 'natural-key-lookup'
  | 'natural-key-join'
  // redundant-fk-fetch
  | 'already-loaded'
  | 'same-row'
  | 'key-only'
  | 'key-only-join'
  // n-plus-one
  | 'to-one'
  | 'collection'
  | 'count'
  | 'exists'
  | 'reload'
  | 'no-lineage'
  // cartesian-join
  | 'cartesian'
  // row-by-row-write
  | 'insert'
  | 'update'
  | 'delete'
  // paged-in-memory
  | 'paged-fetch'
  // unbounded-read
  | 'whole-table'
  | 'all-matches'
  // duplicate-query
  | 'duplicate'
  // missing-index
  | 'foreign-key-scan'
  | 'large-table-scan';

/** Columns of one table, and what the catalog says of them as a key. */
export interface Columns {
  readonly schema: string;
  readonly table: string;
  readonly columns: readonly string[];
  readonly key: 'primary' | 'unique' | 'indexed' | 'unindexed' | 'unknown';
}

/** How values travel from one table's columns to another's. */
export interface Link {
  /** Usually one entry; more where several columns fed one loop, as an edge's two ends do. */
  readonly from: readonly Columns[];
  readonly to: Columns;
  /** What ties the two besides the values: a declared key, their names, being one column, or only the order. */
  readonly basis: 'foreign-key' | 'name' | 'same-column' | 'order' | 'join';
}

/** A statement shape in a finding's evidence, with its figures in the example occurrence. */
export interface Step {
  readonly shapeId: string;
  /** Literals are `$n` placeholders, and comments are gone. */
  readonly sql: string;
  readonly table: string;
  readonly executions: number;
  readonly rows: number;
  readonly timeMs: number;
  /** What fed it from the step before. The first step has none. */
  readonly link?: Link;
}

export interface Evidence {
  /**
   * From the outermost parent down to the wasteful statement, which is last. A plain loop has two steps and a nested
   * one more; a join, or a loop with no lineage, has one.
   */
  readonly chain: readonly Step[];
  /** The loops that the wasteful statement's results fed in turn. */
  readonly nested: readonly NestedStep[];
  /** For findings about a join: the joins at fault. */
  readonly joins: readonly Link[];
  /** For `already-loaded`: the statement that had loaded the rows. */
  readonly loadedBy?: Step;
  /** How many of the executions asked for a value that the loop had asked for before. */
  readonly repeats: number;
  /** The facts that the confidence rests on, a sentence each. */
  readonly reasons: readonly string[];
  /** The unit of work that the example comes from. */
  readonly unitId: string;
}

export interface NestedStep extends Step {
  readonly nested: readonly NestedStep[];
}

/** What the cure would save, over all occurrences. */
export interface Cost {
  readonly statements: number;
  readonly roundTrips: number;
  readonly rows: number;
  readonly bytes: number;
  readonly timeMs: number;
  /** `timeMs`, plus `rttMs` for each round trip saved. */
  readonly projectedMs: number;
  readonly rttMs: number;
}

export interface SourceLine {
  readonly file: string;
  readonly line?: number;
}

/** One cause of waste, however often it occurred. It holds no value from the traffic. */
export interface Finding {
  /** The same across runs, data, machines and ORM aliases. */
  readonly id: string;
  readonly rule: RuleId;
  readonly form: Form;
  readonly confidence: Confidence;
  /** The table that is needlessly read or written; for `cartesian-join`, the parent. */
  readonly schema: string;
  readonly table: string;
  /** Executions covered in all occurrences, the parent query not counted. */
  readonly statements: number;
  readonly occurrences: number;
  readonly traits: readonly Trait[];
  /** The association, such as `books.author_id -> authors.id`. */
  readonly title: string;
  /** What was seen in the example, such as `1 query returned 40 books, then 40 queries fetched ...`. */
  readonly message: string;
  readonly evidence: Evidence;
  readonly cost: Cost;
  /** Absent where no equal rewrite is known. */
  readonly batched?: BatchedSql;
  readonly cure: Cure;
  readonly routes: readonly string[];
  readonly scopes: readonly string[];
  /** In a run that has scopes, the occurrences that were in none, such as those of a test's set-up. */
  readonly outsideScopes?: number;
  /** `app`, unless only a test's own code, a fixture or a migration ran it. */
  readonly origin: Origin;
  /** The example's line in the app's own code. A helper through which many different statements pass is skipped. */
  readonly source?: SourceLine;
  /** The app's frames, innermost first. */
  readonly stack?: readonly Frame[];
  /** Where the query that fed the loop ran. */
  readonly parentSource?: SourceLine;
}
