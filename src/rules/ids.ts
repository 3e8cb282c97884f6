// Written from registry.ts by `npm run generate`. The public types and the dashboard need these, and must load no rule.

export const RULE_PURPOSES = {
  'eager-non-pk-join': 'Loads through a column that is not the primary key',
  'redundant-fk-fetch': 'Fetches of rows or keys that the app already held',
  'n-plus-one': 'One query for each row of an earlier result',
  'cartesian-join': 'To-many joins that multiply each other’s rows',
  'row-by-row-write': 'One write, and one round trip, for each row',
  'paged-in-memory': 'Pages that Hibernate takes from a whole result in memory',
  'unbounded-read': 'Large results that are read with no limit',
  'duplicate-query': 'The same query again, from another line of one unit',
  'missing-index': 'Lookups that no index serves',
} as const;

export type RuleId = keyof typeof RULE_PURPOSES;

/** In order of precedence. */
export const RULE_IDS = Object.keys(RULE_PURPOSES) as readonly RuleId[];

/** The rules that only advise. Their findings are listed after all others. */
export const MINOR_RULE_IDS: readonly RuleId[] = ['unbounded-read', 'duplicate-query', 'missing-index'];
