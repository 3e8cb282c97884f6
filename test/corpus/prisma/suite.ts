import { eagerNonPkJoin, nPlusOne, redundantFkFetch, rowByRowWrite } from '../findings.js';
import { installOnce, prepareNode, tool } from '../install.js';
import type { Suite } from '../runner.js';

const folder = import.meta.dirname;

/**
 * Generating a client takes only WASM. Unless told where the native migration engine is, the CLI would download it
 * first; it would also report its version to Prisma.
 */
const offline = { PRISMA_SCHEMA_ENGINE_BINARY: '/usr/bin/false', CHECKPOINT_DISABLE: '1' };

export const suite: Suite = {
  name: 'Prisma',
  orm: 'prisma',
  async prepare() {
    const command = await prepareNode(folder);
    await installOnce(folder, ['schema.prisma'], 'node_modules/.generated', () =>
      tool(folder, process.execPath, ['node_modules/prisma/build/index.js', 'generate', '--no-hints'], offline),
    );
    return command;
  },
  cases: {
    'to-one': [nPlusOne('to-one', 'Teacher', 9)],
    'to-one-include': [],
    'find-first-in-promise-all': [nPlusOne('to-one', 'Teacher', 9)],
    'find-unique-in-promise-all': [],
    collection: [nPlusOne('collection', 'Lesson', 9, { traits: ['unindexed'] })],
    'collection-include': [],
    count: [nPlusOne('count', 'Lesson', 9)],
    'count-include': [],
    'natural-key': [eagerNonPkJoin('natural-key-lookup', 'Room', 9)],
    'natural-key-include': [],
    'already-loaded': [redundantFkFetch('already-loaded', 'Teacher', 9)],
    'already-loaded-by-id': [],
    'update-each': [rowByRowWrite('update', 'Course', 9)],
    'update-many': [],
    // 5 of the requests loop over 9 courses.
    'tagged-requests-at-once': [nPlusOne('to-one', 'Teacher', 5 * 9, { routes: ['/timetable'] })],
    'tagged-separate-requests': [],
  },
};
