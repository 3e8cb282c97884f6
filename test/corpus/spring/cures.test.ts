import { join } from 'node:path';
import { curesAsPrinted } from '../cures.js';
import { buildJava } from '../hibernate/build.js';

const project = import.meta.dirname;

curesAsPrinted({
  name: 'Hibernate 6 and Spring Data',
  source: join(project, 'cures/Main.java'),
  prepare: (copy) => buildJava(project, { sources: [copy, join(project, '../hibernate/src/corpus/Cases.java')] }),
  cases: {
    'to-one': 'hibernate.default_batch_fetch_size=100',
    collection: 'hibernate.default_batch_fetch_size=100',
    'natural-key': 'left join fetch p.home',
    count: 'size(p.works)',
    'by-keys': 'from Writer c where c.id in :keys',
    cartesian: 'Band.gigs',
    updates: 'hibernate.jdbc.batch_size=50',
  },
});
