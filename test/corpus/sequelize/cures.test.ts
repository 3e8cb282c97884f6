import { join } from 'node:path';
import { curesAsPrinted } from '../cures.js';
import { suite } from './suite.js';

curesAsPrinted({
  name: 'Sequelize',
  source: join(import.meta.dirname, 'cures.js'),
  prepare: async (copy) => ({ ...(await suite.prepare()), args: [copy] }),
  cases: {
    'to-one': "association: 'author'",
    'many-to-many': "association: 'labels'",
    nested: "association: 'posts', separate: true, include: [{ association: 'comments'",
    cartesian: 'separate: true',
    count: "group: ['postId']",
    insert: 'comment.bulkCreate',
    update: 'update({ text }',
    delete: 'destroy({ where: { postId: keys }',
  },
});
