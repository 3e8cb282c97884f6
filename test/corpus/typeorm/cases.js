// Each fault, then its cure; last, traffic that wastes nothing.
import { deepEqual, equal } from 'node:assert/strict';
import { In, IsNull, MoreThan } from 'typeorm';
import { distinct, inTurn, sum } from '../harness.js';
import { Attachment, Member, Status, Ticket, Worklog } from './entities.js';

const epics = (manager, options) => manager.find(Ticket, { where: { parentId: IsNull() }, ...options });

/** A case that awaits one relation of each epic, and must come to `total` rows. */
const walk = (relation, total, options) => async (manager) => {
  const related = await inTurn(await epics(manager, options), (ticket) => ticket[relation]);
  equal(related.flat().filter(({ id }) => id).length, total);
};

const bothCollections = (relationLoadStrategy) => async (manager) => {
  const tickets = await epics(manager, { relations: { attachments: true, worklogs: true }, relationLoadStrategy });
  const sizes = await inTurn(tickets, async (t) => [(await t.attachments).length, (await t.worklogs).length]);
  deepEqual(sizes, Array(6).fill([8, 9]));
};

export const cases = {
  'lazy-to-one': walk('assignee', 6),
  'to-one-joined': walk('assignee', 6, { relations: { assignee: true } }),
  'lazy-collection': walk('worklogs', 54),
  'collection-joined-and-paged': walk('worklogs', 54, { relations: { worklogs: true }, take: 10 }),
  'lazy-children': walk('children', 12),
  'children-joined': walk('children', 12, { relations: { children: true } }),
  'lazy-many-to-many': walk('watchers', 12),
  'many-to-many-by-query': walk('watchers', 12, { relations: { watchers: true }, relationLoadStrategy: 'query' }),

  async 'find-one-in-promise-all'(manager) {
    const tickets = await epics(manager);
    const members = await Promise.all(tickets.map((ticket) => manager.findOneBy(Member, { id: ticket.assigneeId })));
    equal(distinct(members.map(({ name }) => name)), 6);
  },
  async 'find-by-ids'(manager) {
    const ids = (await epics(manager)).map((ticket) => ticket.assigneeId);
    equal((await manager.findBy(Member, { id: In(ids) })).length, 6);
  },

  async exists(manager) {
    const tickets = await manager.find(Ticket);
    equal(sum(await inTurn(tickets, ({ id }) => manager.existsBy(Attachment, { ticketId: id }))), 6);
  },
  async 'exists-by-join'(manager) {
    const query = manager.createQueryBuilder(Ticket, 'ticket').innerJoin('ticket.attachments', 'attachment');
    equal((await query.getMany()).length, 6);
  },

  async 'natural-key'(manager) {
    const statuses = await inTurn(await epics(manager), (t) => manager.findOneBy(Status, { key: t.statusKey }));
    equal(distinct(statuses.map(({ label }) => label)), 3);
  },
  async 'natural-key-in-one-query'(manager) {
    const keys = (await epics(manager)).map((ticket) => ticket.statusKey);
    equal((await manager.findBy(Status, { key: In(keys) })).length, 3);
  },

  async 'same-row'(manager) {
    const worklogs = await manager.findBy(Worklog, { ticketId: 3 });
    for (const { ticketId } of worklogs) equal((await manager.findOneBy(Ticket, { id: ticketId })).title, 'Ticket 3');
  },
  async 'same-row-fetched-once'(manager) {
    const [{ ticketId }] = await manager.findBy(Worklog, { ticketId: 3 });
    equal((await manager.findOneBy(Ticket, { id: ticketId })).title, 'Ticket 3');
  },

  'two-joined-collections': bothCollections('join'),
  'two-queried-collections': bothCollections('query'),

  async 'delete-each'(manager) {
    await inTurn(await manager.findBy(Attachment, { ticketId: 2 }), ({ id }) => manager.delete(Attachment, id));
    equal(await manager.count(Attachment), 40);
  },
  async 'remove-together'(manager) {
    await manager.remove(await manager.findBy(Attachment, { ticketId: 2 }));
    equal(await manager.count(Attachment), 40);
  },

  /** `findOne` with a relation takes two statements: the id, then the row with its joins. */
  async 'separate-requests'(manager) {
    for (const id of [5, 2, 6, 1, 4]) {
      const ticket = await manager.findOne(Ticket, { where: { id }, relations: { worklogs: true } });
      equal((await ticket.worklogs).length, 9);
    }
  },
  /** `save` reads the row again to see what changed. */
  async 'edit-requests'(manager) {
    for (const id of [9, 3, 14, 7]) {
      const ticket = await manager.findOneBy(Ticket, { id });
      ticket.title = 'Edited';
      await manager.save(ticket);
    }
    equal(await manager.countBy(Ticket, { title: 'Edited' }), 4);
  },
  async 'keyset-paging'(manager) {
    const after = (id) => manager.find(Worklog, { where: { id: MoreThan(id) }, order: { id: 'ASC' }, take: 5 });
    let seen = 0;
    for (let page = await after(0); page.length > 0; page = await after(page.at(-1).id)) seen += page.length;
    equal(seen, 54);
  },
};
