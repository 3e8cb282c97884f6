import { join } from 'node:path';
import { curesAsPrinted } from '../cures.js';
import { suite } from './suite.js';

curesAsPrinted({
  name: 'TypeORM',
  source: join(import.meta.dirname, 'cures.js'),
  prepare: async (copy) => ({ ...(await suite.prepare()), args: [copy] }),
  cases: {
    'to-one': 'relations: { assignee: true }',
    'two-collections': 'relations: { attachments: true, worklogs: true },\nrelationLoadStrategy',
    'many-to-many': 'watchers: true',
    cartesian: 'relationLoadStrategy',
    count: "groupBy('c.ticketId')",
    insert: 'insert(Worklog, rows)',
    update: '{ ticketId: In(keys) }, { minutes }',
    delete: 'delete(Worklog, { ticketId: In(keys) })',
  },
});
