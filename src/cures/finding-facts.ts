import type { Form, Link, Orm, RuleId, SourceLine, Trait } from '../rules/finding.js';
import type { IndexColumn } from '../rules/rule.js';

/** One statement on the way to a finding's. */
export interface Stage {
  /** A shape's text. */
  readonly sql: string;
  /** The table that it is about. */
  readonly table: string;
  /** What fed it from the stage before. */
  readonly link?: Link;
}

/** What a cure is written from: the facts of one finding, as one of its places shows them. */
export interface FindingFacts {
  readonly rule: RuleId;
  readonly form: Form;
  readonly orm: Orm;
  /** The runtime, and the library that sent the wasteful statement, if a hook told. */
  readonly runtime?: string;
  readonly library?: string;
  readonly traits: readonly Trait[];
  /** The finding's table. */
  readonly table: string;
  /** A loop's one link, or the joins at fault. With no lineage, the link's `from` is empty. */
  readonly links: readonly Link[];
  /** From the outermost parent to the wasteful statement, which is last. */
  readonly chain: readonly Stage[];
  /** Where the first statement of the chain ran, and where the last but one did. */
  readonly rootSource?: SourceLine;
  readonly parentSource?: SourceLine;
  /** Where the wasteful statement ran. */
  readonly source?: SourceLine;
  /** Whether the app awaited the call that sent it. Absent if no hook told. */
  readonly awaited?: boolean;
  /** True if a GraphQL server in Node called the code once for each parent, with no loop of the app's around it. */
  readonly inResolver?: boolean;
  /** True if nothing but the key changed from one execution to the next. */
  readonly onlyKeyVaries?: boolean;
  /** True if each lookup's key came from the one before. */
  readonly walk?: boolean;
  /** True for keys that no association maps: those inside an array or a JSON value, and dates that merely match. */
  readonly unmappable?: boolean;
  /** True if the keys were looked for in an array column. */
  readonly searchesArray?: boolean;
  /** True if every execution had the same values. */
  readonly identical?: boolean;
  /** True if an index serves another of the statement's conditions. */
  readonly served?: boolean;
  /** True if only a time changed, and every execution returned the same rows. */
  readonly byClock?: boolean;
  /** The columns of an index that would serve the statement's lookup, if a B-tree can. */
  readonly index?: readonly IndexColumn[];
  /** The statement that does the loop's work, if one is known. */
  readonly batched?: string;
  /** The entity or association that the ORM named in a comment, such as `shop.Order.items`. */
  readonly association?: string;
}
