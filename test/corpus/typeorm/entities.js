import { EntitySchema } from 'typeorm';
import { times } from '../harness.js';

export class Member {}
export class Status {}
export class Ticket {}
export class Attachment {}
export class Worklog {}

const id = { type: 'int', primary: true, generated: true };
const text = { type: 'text' };
const int = { type: 'int' };
const entity = (target, columns, relations) => new EntitySchema({ name: target.name, target, columns, relations });
const toOne = (target, joinColumn) => ({ type: 'many-to-one', target, joinColumn, lazy: true });
const toMany = (target, inverseSide) => ({ type: 'one-to-many', target, inverseSide, lazy: true });

export const entities = [
  entity(Member, { id: { type: 'uuid', primary: true, generated: 'uuid' }, name: text }),
  entity(Status, { id, key: { ...text, unique: true }, label: text }),
  entity(
    Ticket,
    { id, title: text, assigneeId: { type: 'uuid' }, statusKey: text, parentId: { ...int, nullable: true } },
    {
      assignee: toOne('Member', { name: 'assigneeId' }),
      status: toOne('Status', { name: 'statusKey', referencedColumnName: 'key' }),
      parent: toOne('Ticket', { name: 'parentId' }),
      children: toMany('Ticket', 'parent'),
      attachments: toMany('Attachment', 'ticket'),
      worklogs: toMany('Worklog', 'ticket'),
      watchers: { type: 'many-to-many', target: 'Member', joinTable: true, lazy: true },
    },
  ),
  entity(Attachment, { id, file: text, ticketId: int }, { ticket: toOne('Ticket', { name: 'ticketId' }) }),
  entity(Worklog, { id, minutes: int, ticketId: int }, { ticket: toOne('Ticket', { name: 'ticketId' }) }),
];

const STATUSES = ['open', 'blocked', 'closed'];

/** Tickets 1 to 6 each have an assignee of their own, 2 children, 2 watchers, 8 attachments and 9 worklogs. */
export async function loadFixtures(manager) {
  const members = await manager.save(
    Member,
    times(6, (n) => ({ name: `Member ${n}` })),
  );
  const statuses = STATUSES.map((key) => ({ key, label: key.toUpperCase() }));
  const tickets = times(18, (n) => ({
    title: `Ticket ${n}`,
    assigneeId: members[(n * 5) % 6].id,
    statusKey: STATUSES[n % 3],
    parentId: n > 6 ? (n % 6) + 1 : null,
  }));
  const attachments = times(48, (n) => ({ file: `${n}.log`, ticketId: (n % 6) + 1 }));
  const worklogs = times(54, (n) => ({ minutes: 10, ticketId: (n % 6) + 1 }));
  await manager.save(Status, statuses);
  await manager.insert(Ticket, tickets);
  await manager.save(Attachment, attachments);
  await manager.save(Worklog, worklogs);
  const watchers = manager.createQueryBuilder().relation(Ticket, 'watchers');
  await watchers.of(times(6, (n) => n)).add(members.slice(2, 4));
}
