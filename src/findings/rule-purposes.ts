import type { RuleId } from '../rules/finding.js';

/** What each rule looks for. */
export const RULE_PURPOSES: Readonly<Record<RuleId, string>> = {
  'eager-non-pk-join': 'Loads through a column that is not the primary key',
  'redundant-fk-fetch': 'Fetches of rows or keys that the app already held',
  'n-plus-one': 'One query for each row of an earlier result',
  'cartesian-join': 'To-many joins that multiply each other’s rows',
  'row-by-row-write': 'One write for each row of an earlier result',
};
