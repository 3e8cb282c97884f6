import { cartesianJoin, eagerNonPkJoin, medium, nPlusOne, redundantFkFetch, rowByRowWrite } from '../findings.js';
import { prepareNode } from '../install.js';
import type { Suite } from '../runner.js';

export const suite: Suite = {
  name: 'Sequelize',
  orm: 'sequelize',
  prepare: () => prepareNode(import.meta.dirname),
  cases: {
    'to-one': [nPlusOne('to-one', 'users', 15)],
    'to-one-include': [],
    'loop-of-5000': [nPlusOne('to-one', 'users', 5000)],
    'loop-of-5000-in-chunks': [],
    interleaved: [
      nPlusOne('to-one', 'users', 7),
      nPlusOne('collection', 'comments', 7),
      nPlusOne('count', 'images', 7),
    ],
    'interleaved-separate': [],
    'batches-of-one': [nPlusOne('to-one', 'users', 9)],
    'one-batch': [],
    'limit-per-parent': [nPlusOne('collection', 'comments', 10)],
    'limit-per-parent-separate': [],
    'many-to-many': [nPlusOne('collection', 'labels', 10)],
    'many-to-many-include': [],
    cycle: [nPlusOne('to-one', 'users', 5), nPlusOne('collection', 'posts', 5, { traits: ['cycle'] })],
    'cycle-include': [],

    'natural-key': [eagerNonPkJoin('natural-key-lookup', 'languages', 9)],
    'natural-key-in-one-query': [],
    // The row is both loaded already and the same each time, so either form is right.
    'back-to-the-parent': [{ rule: 'redundant-fk-fetch', table: 'posts', statements: 8 }],
    'parent-passed-along': [],
    'included-then-fetched': [redundantFkFetch('already-loaded', 'users', 6)],
    'key-only-include': [redundantFkFetch('key-only-join', 'users', 1, medium)],
    'key-only-column': [],
    // 256 rows, where separate loads return 4 + 32 + 32.
    'two-collections': [cartesianJoin('cartesian', 'posts', 1)],
    // 16 rows against 1 + 8 + 2.
    'two-small-collections': [cartesianJoin('cartesian', 'posts', 1, medium)],
    'two-collections-separate': [],
    'increment-each': [rowByRowWrite('update', 'posts', 12)],
    'increment-in-bulk': [],

    'promise-all': [nPlusOne('to-one', 'users', 20)],
    'promise-all-of-batches': [],
    // 20 of the requests loop over 6 posts.
    'fifty-requests-some-faulty': [nPlusOne('to-one', 'users', 20 * 6)],
    'fifty-requests-cured': [],
    'fifty-requests-for-single-rows': [],

    'sync-with-alter': [],
    factories: [],
    'health-checks': [],
  },
};
