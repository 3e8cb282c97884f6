// The dashboard shares this file, so it imports nothing but types.
import type { RuleId } from '../rules/finding.js';

/** What a rule objects to: reads or writes that are sent row by row, or the way that one statement is written. */
type Target = 'reads' | 'writes' | 'statement';

const TARGETS: Readonly<Record<RuleId, Target>> = {
  'eager-non-pk-join': 'reads',
  'redundant-fk-fetch': 'reads',
  'n-plus-one': 'reads',
  'cartesian-join': 'statement',
  'row-by-row-write': 'writes',
  'paged-in-memory': 'statement',
  'unbounded-read': 'statement',
  'duplicate-query': 'statement',
  'missing-index': 'statement',
};

/** Undefined for a rule of a later release, which a baseline may name. */
export const targetOf = (rule: string): Target | undefined =>
  Object.hasOwn(TARGETS, rule) ? TARGETS[rule as RuleId] : undefined;
