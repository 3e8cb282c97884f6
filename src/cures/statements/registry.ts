import type { RuleId } from '../../rules/finding.js';
import { duplicateQuery } from './duplicate-query.js';
import { missingIndex } from './missing-index.js';
import { pagedInMemory } from './paged-in-memory.js';
import type { Recipe } from './recipe.js';
import { unboundedRead } from './unbounded-read.js';

/** The rules whose cures follow no association. */
export const RECIPES: Readonly<Partial<Record<RuleId, Recipe>>> = {
  'paged-in-memory': pagedInMemory,
  'unbounded-read': unboundedRead,
  'duplicate-query': duplicateQuery,
  'missing-index': missingIndex,
};
