import { corpus } from '../runner.js';
import { buildHibernate } from './build.js';
import { cases, loop } from './cases.js';

corpus({
  name: 'Hibernate 5.6',
  orm: 'hibernate',
  prepare: () => buildHibernate(5),
  cases: {
    ...cases,
    // No cure: 5.6 ignores @BatchSize on a to-one field. Hibernate 7 refuses that mapping at start-up.
    'lazy-to-one-batch-size-on-field': [loop('authors', 12)],
  },
});
