import type { Form, RuleId } from '../../src/rules/finding.js';
import type { Expected } from './expectation.js';

/** Short ways to write expectations: the form, the table, its executions, and whatever else must hold. */
const finding =
  (rule: RuleId, defaults: Partial<Expected> = {}) =>
  (form: Form, table: string, statements: number, more: Partial<Expected> = {}): Expected => ({
    rule,
    form,
    table,
    statements,
    ...defaults,
    ...more,
  });

export const medium = { confidence: 'medium' } as const;

export const nPlusOne = finding('n-plus-one');
export const eagerNonPkJoin = finding('eager-non-pk-join');
export const redundantFkFetch = finding('redundant-fk-fetch');
export const cartesianJoin = finding('cartesian-join');
export const rowByRowWrite = finding('row-by-row-write', medium);
