import type { Trait } from '../../../src/rules/finding.js';
import type { Expected } from '../expectation.js';

const finding =
  (rule: Expected['rule']) =>
  (table: string, statements: number, ...traits: Trait[]): Expected => ({ rule, table, statements, traits });

export const loop = finding('n-plus-one');
const naturalKey = finding('eager-non-pk-join');
const redundant = finding('redundant-fk-fetch');
const cartesian = finding('cartesian-join');
const rowByRow = finding('row-by-row-write');
const medium = (expected: Expected): Expected => ({ ...expected, confidence: 'medium' });

// Both versions remember a natural key within a session: they look up each distinct value once, not once a row.
const fiveLookups = (...traits: Trait[]) =>
  Object.entries({ parcels: 1000, customers: 200, products: 50, warehouses: 10, carriers: 4 }).map(([table, count]) =>
    naturalKey(table, count, ...traits),
  );

/** What Hibernate 5.6 and 7 must both give. The counts are those of Hibernate's own SQL log. */
export const cases: Record<string, Expected[]> = {
  'natural-key': [naturalKey('customers', 8)],
  'natural-key-no-foreign-key': [naturalKey('customers', 8)],
  'natural-key-no-constraints': [naturalKey('customers', 8, 'unindexed')],
  'natural-key-comments': [naturalKey('customers', 8)],
  'natural-key-customers-read': [naturalKey('customers', 8)],
  'natural-key-primary-key': [],
  'natural-key-primary-key-get-id': [],
  'natural-key-fetch-join': [],
  'natural-key-no-constraints-fetch-join': [],
  'natural-key-plain-column': [],
  'natural-key-fetch-join-duplicates': [naturalKey('customers', 1)],

  'natural-key-one-row': [medium(naturalKey('customers', 1))],
  'natural-key-one-row-no-constraints': [medium(naturalKey('customers', 1))],
  'natural-key-one-row-primary-key': [],
  'natural-key-one-row-fetch-join': [],
  'natural-key-one-row-plain-column': [],

  'five-natural-keys': fiveLookups(),
  'five-natural-keys-no-constraints': fiveLookups('unindexed'),
  'five-natural-keys-primary-key': [],
  'five-natural-keys-fetch-join': [],
  'five-natural-keys-no-constraints-fetch-join': [],
  'five-natural-keys-plain-column': [],

  'composite-natural-key': [naturalKey('accounts', 6)],
  'composite-natural-key-no-constraints': [naturalKey('accounts', 6)],
  'composite-natural-key-primary-key': [],
  'composite-natural-key-fetch-join': [],
  'composite-natural-key-plain-column': [],

  'eager-to-one': [loop('authors', 12)],
  'eager-to-one-fetch-join': [],
  'eager-to-one-entity-graph': [],

  'lazy-to-one': [loop('authors', 12)],
  'lazy-to-one-no-foreign-key': [loop('authors', 12)],
  'lazy-to-one-comments': [loop('authors', 12)],
  'lazy-to-one-batch-size-on-class': [],

  'inverse-one-to-one': [loop('profiles', 10, 'inverse-one-to-one')],
  'inverse-one-to-one-maps-id': [],
  'inverse-one-to-one-fetch-join': [],

  'lazy-collection': [loop('books', 12)],
  'lazy-collection-of-three': [loop('books', 3)],
  'lazy-collection-no-foreign-key': [loop('books', 12)],
  'lazy-collection-comments': [loop('books', 12)],
  'lazy-collection-join-fetch': [],
  'lazy-collection-batch-size': [],
  'lazy-collection-subselect': [],
  'nested-collections': [loop('books', 12), loop('reviews', 36, 'unindexed')],
  'nested-collections-batch-size': [],

  'mapper-cycle': [loop('statuses', 4), loop('users', 4, 'cycle')],
  'mapper-cycle-all-users': [loop('statuses', 4), loop('users', 4, 'cycle')],
  'mapper-cycle-dto': [],
  'mapper-cycle-back-reference': [],

  'graph-two-sessions': [redundant('nodes', 10)],
  'graph-query-per-end': [redundant('nodes', 30)],
  // Neither version shows the fault within one session, which answers from the nodes that it holds.
  'graph-one-session': [],
  'graph-key-column': [],
  'graph-get-reference': [],
  'graph-fetch-join': [],

  'eager-collections': [cartesian('posts', 1)],
  'eager-collections-lazy': [],
  'eager-collections-subselect': [],
  // Only `find` joins EAGER collections. After a query, both versions load them post by post.
  'eager-collections-list': [loop('comments', 4), loop('images', 4)],
  'eager-collections-list-subselect': [],
  'two-fetch-joins': [cartesian('posts', 1)],
  'one-collection-per-query': [],

  'orphan-removal': [medium(rowByRow('items', 12))],
  'orphan-removal-bulk': [],
  'orphan-removal-jdbc-batch': [],

  'uuid-key': [loop('teams', 7)],
  'uuid-key-no-foreign-key': [loop('teams', 7)],
  'uuid-key-fetch-join': [],
  'text-key': [loop('countries', 6)],
  'text-key-no-foreign-key': [loop('countries', 6)],
  'text-key-fetch-join': [],
  'self-reference': [loop('employees', 5)],
  'self-reference-no-foreign-key': [loop('employees', 5)],
  'self-reference-fetch-join': [],
  // The loop reads the join table too, but a finding names the table whose entities are loaded.
  'many-to-many': [loop('skills', 15)],
  'many-to-many-no-foreign-key': [loop('skills', 15)],
  'many-to-many-fetch-join': [],

  'offset-paging': [],
  'keyset-paging': [],
  'one-parent-per-session': [],
  'lock-and-reload': [],
  fixtures: [],
  'fixtures-then-lazy-collection': [loop('boxes', 10)],
};
