import { corpusWithHooks } from '../runner.js';
import { suite } from './suite.js';

const lazy = 'cases.js: (ticket) => ticket[relation]';

corpusWithHooks(suite, {
  wireOnly: ['separate-requests', 'edit-requests'],
  lines: {
    'lazy-to-one': lazy,
    'lazy-collection': lazy,
    'lazy-children': lazy,
    'lazy-many-to-many': lazy,
    'find-one-in-promise-all': 'cases.js: manager.findOneBy(Member,',
    exists: 'cases.js: manager.existsBy(',
    'natural-key': 'cases.js: manager.findOneBy(Status,',
    'same-row': 'cases.js: of worklogs) equal((await manager.findOneBy(Ticket,',
    'two-joined-collections': 'cases.js: manager.find(Ticket, { where: { parentId',
    'delete-each': 'cases.js: manager.delete(Attachment, id)',
  },
});
