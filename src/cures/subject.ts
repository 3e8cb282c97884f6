import type { Form, Link, Orm, RuleId, Trait } from '../rules/finding.js';

/** What the advice is about. */
export interface Subject {
  readonly rule: RuleId;
  readonly form: Form;
  readonly orm: Orm;
  readonly traits: readonly Trait[];
  /** The finding's table. */
  readonly table: string;
  /** A loop's one link, or the joins at fault. With no lineage, the link's `from` is empty. */
  readonly links: readonly Link[];
  /** True for a write whose only condition is one key column. Nothing else can be rewritten from its link alone. */
  readonly plainWrite?: boolean;
  /** The entity or association that the ORM named in a comment, such as `shop.Order.items`. */
  readonly association?: string;
}
