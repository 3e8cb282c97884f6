// Loops into which their cures are pasted (see ../cures.ts).
// biome-ignore lint/correctness/noUnusedImports: the cures use In
import { DataSource, In, IsNull } from 'typeorm';
import { inTurn, serveCases } from '../harness.js';
import { entities, loadFixtures, Ticket, Worklog } from './entities.js';

let source;
const EPICS = { where: { parentId: IsNull() }, order: { id: 'DESC' } };
const epicIds = async (manager) => (await manager.find(Ticket, EPICS)).map(({ id }) => id);
const worklogs = async (manager) =>
  (await manager.find(Worklog, { order: { id: 'ASC' } })).map((it) => [it.ticketId, it.minutes]);

const cases = {
  'set-up': loadFixtures,

  async 'to-one'(manager) {
    const tickets = await manager.find(Ticket, {
      ...EPICS,
      // cure: to-one
    });
    return inTurn(tickets, async (ticket) => (await ticket.assignee).name);
  },

  async 'two-collections'(manager) {
    const tickets = await manager.find(Ticket, {
      ...EPICS,
      // cure: two-collections
    });
    return inTurn(tickets, async (ticket) => [(await ticket.attachments).length, (await ticket.worklogs).length]);
  },

  async 'many-to-many'(manager) {
    const tickets = await manager.find(Ticket, {
      ...{ ...EPICS, take: 5 },
      // cure: many-to-many
    });
    return inTurn(tickets, async (ticket) => (await ticket.watchers).map(({ name }) => name).sort());
  },

  async cartesian(manager) {
    const tickets = await manager.find(Ticket, {
      ...{ ...EPICS, relations: { attachments: true, worklogs: true } },
      // cure: cartesian
    });
    return inTurn(tickets, async (ticket) => [(await ticket.attachments).length, (await ticket.worklogs).length]);
  },

  async count(manager) {
    const keys = await epicIds(manager);
    // cure: count
    const counts = await inTurn(keys, async (key) => ({
      key,
      count: await manager.countBy(Worklog, { ticketId: key }),
    }));
    // until here
    return keys.map((id) => Number(counts.find(({ key }) => key === id).count));
  },

  async insert(manager) {
    const rows = (await epicIds(manager)).map((ticketId) => ({ ticketId, minutes: 5 }));
    // cure: insert
    for (const row of rows) await manager.insert(Worklog, row);
    // until here
    return worklogs(manager);
  },

  async update(manager) {
    const [keys, minutes] = [await epicIds(manager), 0];
    // cure: update
    for (const ticketId of keys) await manager.update(Worklog, { ticketId }, { minutes });
    // until here
    return worklogs(manager);
  },

  async delete(manager) {
    const keys = (await epicIds(manager)).slice(0, 5);
    // cure: delete
    for (const ticketId of keys) await manager.delete(Worklog, { ticketId });
    // until here
    return worklogs(manager);
  },
};

await serveCases(cases, async (work, url) => {
  source ??= await new DataSource({ type: 'postgres', url, entities, synchronize: true }).initialize();
  const runner = source.createQueryRunner();
  await runner.startTransaction();
  console.log('data:', JSON.stringify(await work(runner.manager)));
  await (work === loadFixtures ? runner.commitTransaction() : runner.rollbackTransaction());
  await runner.release();
});
await source?.destroy();
