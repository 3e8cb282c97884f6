import type { Orm } from '../../rules/finding.js';
import type { Suggestion } from '../cookbook.js';
import type { FindingFacts } from '../finding-facts.js';
import type { Entity } from '../naming.js';

/** The cure of a rule on single statements, in each ORM's terms. */
export interface Recipe {
  /** `entity` is the class of the finding's table. */
  readonly byOrm: Readonly<Partial<Record<Orm, (entity: Entity, finding: FindingFacts) => Suggestion[]>>>;
  /** What serves any app. It follows the ORM's own. */
  inSql?(finding: FindingFacts): Suggestion[];
}
