import { join } from 'node:path';
import { curesAsPrinted } from '../cures.js';
import { suite } from './suite.js';

curesAsPrinted({
  name: 'Prisma',
  source: join(import.meta.dirname, 'cures.js'),
  prepare: async (copy) => ({ ...(await suite.prepare()), args: [copy] }),
  cases: {
    'to-one': 'include: { teacher: true }',
    nested: 'include: { courses: { include: { lessons: true } } }',
    count: '_count: { select: { lessons: true } }',
    insert: 'lesson.createMany',
    update: 'data: { topic }',
    delete: 'lesson.deleteMany',
  },
});
