import type { Suite } from '../runner.js';
import { buildHibernate } from './build.js';
import { cases, loop } from './cases.js';

export const hibernate5: Suite = {
  name: 'Hibernate 5.6',
  orm: 'hibernate',
  prepare: () => buildHibernate(5),
  cases: {
    ...cases,
    // No cure: 5.6 ignores @BatchSize on a to-one field. Hibernate 7 refuses that mapping at start-up.
    'lazy-to-one-batch-size-on-field': [loop('authors', 12)],
  },
};

export const hibernate7: Suite = { name: 'Hibernate 7', orm: 'hibernate', prepare: () => buildHibernate(7), cases };
