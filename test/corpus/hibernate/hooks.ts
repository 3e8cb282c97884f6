import type { Hooked } from '../runner.js';

const all = (line: string, ...names: string[]) => Object.fromEntries(names.map((name) => [name, line]));

/** What the mapping loads eagerly runs inside the query, and `App.list` runs every query. */
const QUERY = 'App.java: .getResultList()';
/** A proxy loads when its name is read, and a collection's stream when it is consumed. This line does both. */
const NAMES = 'Named.java: rows.map(Named::getName)';

export const hooked: Hooked = {
  wireOnly: ['one-parent-per-session', 'lock-and-reload', 'fixtures', 'fixtures-then-lazy-collection'],
  lines: {
    ...all(QUERY, 'natural-key', 'natural-key-no-foreign-key', 'natural-key-no-constraints', 'natural-key-comments'),
    ...all(QUERY, 'natural-key-customers-read', 'natural-key-fetch-join-duplicates'),
    ...all(QUERY, 'natural-key-one-row', 'natural-key-one-row-no-constraints'),
    ...all(QUERY, 'five-natural-keys', 'five-natural-keys-no-constraints'),
    ...all(QUERY, 'composite-natural-key', 'composite-natural-key-no-constraints'),
    ...all(QUERY, 'eager-to-one', 'inverse-one-to-one', 'graph-two-sessions'),
    ...all(QUERY, 'eager-collections-list', 'two-fetch-joins'),
    ...all(NAMES, 'lazy-to-one', 'lazy-to-one-no-foreign-key', 'lazy-to-one-comments'),
    ...all(NAMES, 'lazy-to-one-batch-size-on-field', 'self-reference', 'self-reference-no-foreign-key'),
    ...all(NAMES, 'lazy-collection', 'lazy-collection-of-three'),
    ...all(NAMES, 'lazy-collection-no-foreign-key', 'lazy-collection-comments'),
    ...all(NAMES, 'nested-collections'),
    ...all('MapperCycle.java: user.status.getUsers()', 'mapper-cycle', 'mapper-cycle-all-users'),
    ...all('OtherKeys.java: e.team.getName()', 'uuid-key', 'uuid-key-no-foreign-key'),
    ...all('OtherKeys.java: e.country.getName()', 'text-key', 'text-key-no-foreign-key'),
    ...all(NAMES, 'many-to-many', 'many-to-many-no-foreign-key'),
    'graph-query-per-end': 'Graph.java: .getSingleResult()',
    'eager-collections': 'EagerCollections.java: em.find(post',
    'orphan-removal': 'Orphans.java: em.flush()',
    'fixtures-then-lazy-collection': 'Routine.java: shelf.boxes.size()',
  },
};
