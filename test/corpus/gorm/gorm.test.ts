import { join } from 'node:path';
import { goWithHook } from '../../hooks/go/support.js';
import { eagerNonPkJoin, nPlusOne, redundantFkFetch, rowByRowWrite } from '../findings.js';
import { tool } from '../install.js';
import { corpus, corpusWithHooks } from '../runner.js';

const suite = {
  name: 'GORM',
  orm: 'gorm',
  async prepare() {
    const command = join(import.meta.dirname, '.cache', 'program');
    // Go caches and locks its own builds.
    await tool(import.meta.dirname, 'go', ['build', '-o', command, '.']);
    return { command, args: [] };
  },
  cases: {
    'to-one': [nPlusOne('to-one', 'drivers', 10)],
    'to-one-preload': [],
    'to-one-joins': [],
    collection: [nPlusOne('collection', 'trips', 10)],
    'collection-preload': [],
    count: [nPlusOne('count', 'trips', 10)],
    'count-grouped': [],
    'many-to-many': [nPlusOne('collection', 'permits', 10)],
    'many-to-many-preload': [],
    'has-one': [nPlusOne('to-one', 'licences', 10, { traits: ['inverse-one-to-one'] })],
    'has-one-joins': [],
    goroutines: [nPlusOne('to-one', 'drivers', 10)],
    'pipelined-reads': [nPlusOne('collection', 'trips', 10)],
    'array-parameter': [],
    'natural-key': [eagerNonPkJoin('natural-key-lookup', 'depots', 10)],
    'natural-key-preload': [],
    'preloaded-then-fetched': [redundantFkFetch('already-loaded', 'drivers', 10)],
    'update-each': [rowByRowWrite('update', 'trucks', 10)],
    'update-together': [],
    'update-pipelined': [],

    'find-in-batches': [],
    'migrate-again': [],
    'ids-that-only-overlap': [],
    'separate-requests': [],
  },
};

corpus(suite);

corpusWithHooks(
  {
    ...suite,
    async prepare() {
      const command = join(import.meta.dirname, '.cache', 'hooked');
      await goWithHook(import.meta.dirname, ['build', '-o', command, '.']);
      return { command, args: [], cwd: import.meta.dirname };
    },
  },
  {
    differs: {
      // No foreign key is declared, so nothing tells this reference from a finder.
      'natural-key': [nPlusOne('to-one', 'depots', 10)],
      // One call of the driver sends them in one round trip.
      'pipelined-reads': [],
    },
    seededBy: 'main.loadFixtures',
    wireOnly: ['ids-that-only-overlap', 'separate-requests'],
    lines: {
      'to-one': 'models.go: query.First',
      collection: 'faults.go: Association("Trips").Find',
      count: 'faults.go: Association("Trips").Count',
      'many-to-many': 'faults.go: Association("Permits")',
      'has-one': 'models.go: query.First',
      goroutines: 'faults.go: group.Go',
      'natural-key': 'faults.go: Association("Depot")',
      'preloaded-then-fetched': 'models.go: query.First',
      'update-each': 'faults.go: Update("mileage", 5)',
    },
  },
);
