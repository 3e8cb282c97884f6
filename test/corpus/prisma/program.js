// A school on Prisma, with the node-postgres driver adapter.
import { readFileSync } from 'node:fs';
import { PrismaPg } from '@prisma/adapter-pg';
import { serveCases, times } from '../harness.js';
import { cases, requestTags } from './cases.js';
import { PrismaClient } from './node_modules/.generated/index.js';

const schema = readFileSync(new URL('schema.sql', import.meta.url), 'utf8');

/** 9 courses in 3 rooms, each with a teacher of its own and 4 lessons. */
async function loadFixtures(prisma) {
  await prisma.$executeRawUnsafe(schema);
  await prisma.room.createMany({ data: times(3, (n) => ({ code: `R${n}`, seats: n * 10 })) });
  await prisma.teacher.createMany({ data: times(9, (n) => ({ name: `Teacher ${n}` })) });
  for (let n = 1; n <= 9; n++) {
    await prisma.course.create({
      data: {
        title: `Course ${n}`,
        teacher: { connect: { id: ((n * 4) % 9) + 1 } },
        room: { connect: { code: `R${(n % 3) + 1}` } },
        lessons: { create: times(4, (week) => ({ topic: `Week ${week}` })) },
      },
    });
  }
}

await serveCases(cases, async (work, connectionString) => {
  const adapter = new PrismaPg({ connectionString });
  const prisma = new PrismaClient({ adapter, comments: [() => requestTags.getStore() ?? {}] });
  try {
    await loadFixtures(prisma);
    await work(prisma);
  } finally {
    await prisma.$disconnect();
  }
});
