import { cartesianJoin, eagerNonPkJoin, nPlusOne, redundantFkFetch, rowByRowWrite } from '../findings.js';
import { prepareNode } from '../install.js';
import type { Suite } from '../runner.js';

export const suite: Suite = {
  name: 'TypeORM',
  orm: 'typeorm',
  prepare: () => prepareNode(import.meta.dirname),
  cases: {
    'lazy-to-one': [nPlusOne('to-one', 'member', 6)],
    'to-one-joined': [],
    'lazy-collection': [nPlusOne('collection', 'worklog', 6, { traits: ['unindexed'] })],
    'collection-joined-and-paged': [],
    'lazy-children': [nPlusOne('collection', 'ticket', 6)],
    'children-joined': [],
    'lazy-many-to-many': [nPlusOne('collection', 'member', 6)],
    'many-to-many-by-query': [],
    'find-one-in-promise-all': [nPlusOne('to-one', 'member', 6)],
    'find-by-ids': [],
    exists: [nPlusOne('exists', 'attachment', 18)],
    'exists-by-join': [],
    'natural-key': [eagerNonPkJoin('natural-key-lookup', 'status', 6)],
    'natural-key-in-one-query': [],
    'same-row': [redundantFkFetch('same-row', 'ticket', 9)],
    'same-row-fetched-once': [],
    // 432 rows, where separate loads return 6 + 48 + 54.
    'two-joined-collections': [cartesianJoin('cartesian', 'ticket', 1)],
    'two-queried-collections': [],
    'delete-each': [rowByRowWrite('delete', 'attachment', 8)],
    'remove-together': [],

    'separate-requests': [],
    'edit-requests': [],
    'keyset-paging': [],
  },
};
