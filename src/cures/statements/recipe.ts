import type { Orm } from '../../rules/finding.js';
import type { Suggestion } from '../cookbook.js';
import type { Entity } from '../naming.js';
import type { Subject } from '../subject.js';

/** The cure of a rule on single statements, in each ORM's terms. */
export interface Recipe {
  /** `entity` is the class of the finding's table. */
  readonly byOrm: Readonly<Partial<Record<Orm, (entity: Entity, subject: Subject) => Suggestion[]>>>;
  /** What serves any app. It follows the ORM's own. */
  inSql?(subject: Subject): Suggestion[];
}
