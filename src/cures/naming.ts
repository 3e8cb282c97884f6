import type { Columns, SourceLine } from '../rules/finding.js';
import type { Stage } from './finding-facts.js';

/** A class, by the app's name for it or by a guess. */
export interface Entity {
  readonly type: string;
  readonly table: string;
  /** Its own and those of the classes that it inherits from. */
  readonly tables: readonly string[];
  readonly inherits?: boolean;
  /** The order that its queries have unless they name one, with a leading `-` for descending. */
  readonly order?: readonly string[];
  readonly guessed: boolean;
  /** Where it is declared. */
  readonly at?: SourceLine;
  /** The associations that its mapping loads with every instance. */
  readonly eager: readonly { readonly name: string; readonly many: boolean }[];
  /** The attribute of a column. */
  field(column: string): string | undefined;
}

/** One association, from its owner to its target. */
export interface Hop {
  /** As the app reads it on an instance, and as a query names it. */
  readonly name: string;
  readonly queryName: string;
  readonly owner: Entity;
  readonly target: Entity;
  readonly guessed: boolean;
  readonly many: boolean;
  /** The columns by which its own statement looks rows up. */
  readonly keyColumns: readonly string[];
  readonly through?: boolean;
  readonly generic?: boolean;
  readonly eager?: boolean;
  /** True if the mapping gives it a condition or an order. */
  readonly scoped?: boolean;
  /** True if the target is a subclass of the owner, and so the same object once more. */
  readonly downcast?: boolean;
  /** The class that declares it, which the owner may inherit from. */
  readonly declaredBy?: string;
}

/** Where names come from: the ORM's mapping, or the schema. */
export interface Naming {
  /** True if the ORM told of its classes, so that one which has to be guessed most likely does not exist. */
  readonly mapped: boolean;

  /** The class that a statement loads. */
  entity(stage: Stage): Entity;
  /**
   * The associations that lead from the class of `parent` to what `child` loads, whose columns `to` were given the values
   * of `from`. They are several where `parent` joined `from`'s table, and none where the mapping has no such association.
   */
  hops(parent: Stage, from: Columns, to: Columns, child: Stage, many: boolean): Hop[];
}
