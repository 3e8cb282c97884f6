import type { Form, Trait } from '../rules/finding.js';
import type { Clauses } from './clauses.js';
import type { Extra } from './paths.js';

export const SUMMARIES: Readonly<Record<Form, string>> = {
  'natural-key-lookup':
    'Load these rows together with their parents, or move the reference to the primary key with a data migration.',
  'natural-key-join':
    'Join on the primary key, which takes a data migration, or read the column alone, or load the matching rows in a query of their own.',
  'already-loaded': 'Use the rows that are in memory already, or load them once with their parents.',
  'same-row': 'Fetch the row once, before the loop.',
  'key-only': 'Read the foreign key column, which holds the value that this query returns.',
  'key-only-join': 'Read the foreign key column and drop the join.',
  'to-one': 'Load the association together with its parents.',
  collection: 'Load the collections of all parents at once.',
  count: 'Compute the figure for all parents in one query.',
  exists: 'Ask for all parents in one query.',
  reload: 'Select the missing columns in the first query.',
  'no-lineage': 'Collect the keys, and fetch their rows in one query.',
  cartesian: 'Load one collection a query, keeping the conditions, order and limit of this one.',
  insert: 'Insert the rows in one statement or one batch.',
  update: 'Update the rows in one statement or one batch.',
  delete: 'Delete the rows in one statement or one batch.',
  'paged-fetch':
    'A fetched collection gives each parent several rows, so Hibernate cannot limit them in SQL. Page the parents alone, and load the collections of that page afterwards.',
  'whole-table':
    'Let Postgres do what the code does with these rows: count them, filter them, or return one page. If all are needed, stream them.',
  'all-matches':
    'Let Postgres do what the code does with these rows: count them, filter them further, or return one page. If all are needed, stream them.',
  duplicate: 'Keep the result of the first query, and pass it to the code that asks again.',
  'foreign-key-scan':
    'Index the foreign key. Postgres does not do that by itself, and it also scans this table whenever a row that it refers to is deleted.',
  'large-table-scan': 'Index what the rows are looked up by.',
};

/** In order of weight: the summary takes the first that applies. */
export const TRAITS: Readonly<Partial<Record<Trait, string>>> = {
  'inverse-one-to-one':
    'The other table holds this one-to-one key, so even learning whether a row exists takes a query.',
  'after-commit': 'The loop ran after the transaction ended, so look in the serializer or view.',
  cycle: 'The walk returns to a table that it came from: leave the back reference out of what is mapped or serialized.',
  unindexed: 'No index serves the lookup, which matters once the table is large.',
};

export const WALK =
  'Each row gives the key of the next, so no preload reaches the end: walk the tree in one recursive query.';

export const READ_AGAIN =
  'The first query had all these columns. Use its rows, or, if they may have changed since, read them all again in one query.';

export const IDENTICAL = 'Run the query once, and keep its result for the rest of the work.';

export const BY_CLOCK =
  "Only a time differs between these queries, and all returned the same rows. If that time is the clock's, run the query once before the loop, and keep its result.";

export const UNMAPPED =
  'The mapping has no association for this lookup, so collect the keys and fetch their rows in one query.';

const KEEP_CONDITIONS =
  "Keep every condition of the loop's statement, and count a key that repeats each time: anything less changes other rows, or gives other values.";

export const SKIPS_CALLBACKS =
  "One statement runs none of the model's own code, so whatever its callbacks or cascades did must be done as well.";

export const USE_BATCHED = 'The batched SQL does that.';

export const SCOPED =
  'The association has conditions or an order of its own, which loading it keeps. If the loop adds more, apply those to the loaded rows.';

export const OUTER_FIRST =
  'The query that gives these parents is itself run in a loop, for a row or a few: cure that loop first.';

export const UNORDERED =
  'The statement has no ORDER BY, so the rows may then come in another order: give it one if that shows.';

export const PRELOADED =
  'The parents were fetched by a list of keys: if a preload did that, lengthen its path instead.';

export const IN_PACKAGE =
  "The query is in an installed package, so the edit goes in the app's own override of that code.";

export function keep(extras: readonly Extra[]): string {
  const list = extras.join(', ').replace(/, (?=[^,]*$)/, ' and ');
  return `Keep the ${list} of the loop's statement, for each parent, or the cure gives other rows.`;
}

/** A limit chooses its rows by the order, so the two are named together. */
export const keepLimit = ({ limited, offset, order }: Clauses): string | undefined =>
  limited || offset ? keep(order.length > 0 ? ['order', 'limit'] : ['limit']) : undefined;

export const keepInWrite = (clauses: Clauses) => [KEEP_CONDITIONS, keepLimit(clauses)].filter(Boolean).join(' ');
