import { cartesianJoin, eagerNonPkJoin, nPlusOne, redundantFkFetch, rowByRowWrite } from '../findings.js';
import { tool } from '../install.js';
import type { Suite } from '../runner.js';

const cwd = import.meta.dirname;

export const suite: Suite = {
  name: 'Rails',
  orm: 'rails',
  // The gems are the system's, so there is nothing to install. This says which one is missing.
  async prepare() {
    await tool(cwd, 'ruby', ['-e', '%w[pg railties activerecord].each { |name| gem name }']);
    return { command: 'ruby', args: ['program.rb'], cwd };
  },
  cases: {
    'to-one': [nPlusOne('to-one', 'authors', 12)],
    'to-one-includes': [],
    'to-one-eager-load': [],
    'loop-of-three': [nPlusOne('to-one', 'authors', 3)],
    'query-cache': [nPlusOne('to-one', 'authors', 12)],
    collection: [nPlusOne('collection', 'books', 12)],
    'collection-preload': [],
    count: [nPlusOne('count', 'reviews', 9)],
    'count-grouped': [],
    exists: [nPlusOne('exists', 'reviews', 8)],
    'exists-subquery': [],
    'has-one': [nPlusOne('to-one', 'profiles', 12)],
    'has-one-includes': [],
    habtm: [nPlusOne('collection', 'tags', 10)],
    'habtm-preload': [],
    through: [nPlusOne('collection', 'reviews', 7)],
    'through-preload': [],
    polymorphic: [nPlusOne('to-one', 'books', 10)],
    'polymorphic-preload': [],
    nested: [nPlusOne('collection', 'books', 12), nPlusOne('collection', 'reviews', 24)],
    'nested-preload': [],
    'self-reference': [nPlusOne('to-one', 'authors', 4)],
    'find-each': [nPlusOne('collection', 'reviews', 24)],
    'find-each-preload': [],

    'natural-key': [eagerNonPkJoin('natural-key-lookup', 'countries', 12)],
    'natural-key-preload': [],
    'already-loaded': [redundantFkFetch('already-loaded', 'authors', 9)],
    'already-loaded-index-by': [],
    // The row is both loaded already and the same each time, so either form is right.
    'no-inverse': [{ rule: 'redundant-fk-fetch', table: 'publishers', statements: 8 }],
    inverse: [],
    // 256 rows, where separate loads return 4 + 32 + 32.
    'two-collections': [cartesianJoin('cartesian', 'books', 1)],
    'two-collections-preload': [],
    'update-each': [rowByRowWrite('update', 'books', 10)],
    'update-all': [],
    'create-each': [rowByRowWrite('insert', 'jobs', 10)],
    'insert-all': [],
    'destroy-all': [rowByRowWrite('delete', 'reviews', 8)],
    'delete-all': [],

    template: [nPlusOne('to-one', 'authors', 6)],
    'template-includes': [],
    serializer: [nPlusOne('to-one', 'profiles', 5)],
    'separate-requests': [],

    'find-in-batches': [],
    'in-batches-update': [],
    'offset-paging': [],
    polling: [],
    'one-parent-one-collection': [],
    'login-by-email': [],
    'health-checks': [],
    'lock-and-reload': [],
    migrations: [],
    introspection: [],
  },
};
