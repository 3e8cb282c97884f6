import { cartesianJoin, eagerNonPkJoin, medium, nPlusOne, redundantFkFetch, rowByRowWrite } from '../findings.js';
import { preparePython } from '../install.js';
import type { Suite } from '../runner.js';

const cases = {
  'uuid-key': [nPlusOne('to-one', 'customers', 8)],
  'uuid-key-joinedload': [],
  'text-key': [nPlusOne('to-one', 'products', 10)],
  'text-key-selectinload': [],
  'composite-key': [nPlusOne('to-one', 'order_lines', 6)],
  'composite-key-selectinload': [],
  'unindexed-collection': [nPlusOne('collection', 'orders', 8, { traits: ['unindexed'] })],
  'collection-subqueryload': [],
  count: [nPlusOne('count', 'notes', 8)],
  'count-grouped': [],
  'expired-by-commit': [nPlusOne('reload', 'customers', 8)],
  'not-expired-by-commit': [],
  'awaited-collection': [nPlusOne('collection', 'notes', 8)],
  'awaited-collection-selectinload': [],
  gathered: [nPlusOne('to-one', 'customers', 8)],
  'gathered-in-one-query': [],

  'natural-key': [eagerNonPkJoin('natural-key-lookup', 'coupons', 8)],
  'natural-key-once': [eagerNonPkJoin('natural-key-lookup', 'coupons', 1, medium)],
  'natural-key-in-one-query': [],
  'join-on-shared-value': [eagerNonPkJoin('natural-key-join', 'depots', 1)],
  'shared-value-in-one-query': [],
  'already-loaded': [redundantFkFetch('already-loaded', 'customers', 8)],
  'already-loaded-identity-map': [],
  'key-only-join': [redundantFkFetch('key-only-join', 'customers', 1, medium)],
  'key-only-column': [],
  // 720 rows, where separate loads return 8 + 80 + 72.
  'two-joined-collections': [cartesianJoin('cartesian', 'orders', 1)],
  'two-selected-collections': [],
  'delete-each': [rowByRowWrite('delete', 'notes', 8)],
  'delete-in-bulk': [],
  'update-in-driver-batch': [],

  'partitioned-table': [nPlusOne('collection', 'visits', 8)],
  'partitioned-table-in-one-query': [],
  // A view has no keys that could tell a to-one from a collection.
  view: [{ rule: 'n-plus-one', table: 'order_counts', statements: 8 }],
  'view-joined': [],
  'two-schemas': [
    nPlusOne('to-one', 'customers', 8, { schema: 'public' }),
    nPlusOne('to-one', 'customers', 5, { schema: 'archive' }),
  ],
  'two-schemas-joinedload': [],
  'search-path': [nPlusOne('to-one', 'customers', 5, { schema: 'archive' })],
  'key-changed-in-mid-run': [nPlusOne('to-one', 'coupons', 8)],

  'selectinload-in-chunks': [],
  'join-on-shared-reference': [],
  'refresh-after-write': [],
  reflection: [],
};

export const suites = ['psycopg', 'asyncpg'].map(
  (driver): Suite => ({
    name: `SQLAlchemy on ${driver}`,
    orm: 'sqlalchemy',
    prepare: () => preparePython(import.meta.dirname, { DRIVER: driver }),
    cases,
  }),
);
