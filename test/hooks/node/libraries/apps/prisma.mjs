import { PrismaPg } from '@prisma/adapter-pg';
import { PrismaClient } from './generated/client.ts';

const client = new PrismaClient({ adapter: new PrismaPg({ connectionString: process.env.APP_DATABASE }) });
const prisma = client.$extends({ query: { $allOperations: ({ args, query }) => query(args) } });

console.log('BEGIN');
await Promise.all([
  prisma.$queryRaw`SELECT 1 AS "is-left"`, // In one tick.
  prisma.$queryRaw`SELECT 1 AS "is-right"`,
]);
await prisma.$transaction(async (tx) => {
  await tx.$queryRaw`SELECT 1 AS "is-first"`;
  await tx.$queryRaw`SELECT 1 AS "is-second"`;
});
await client.book.findMany().catch(({ message }) => console.log(message));
await client.$queryRaw`SELECT nonsense`.catch(({ message }) => console.log(message));
await prisma.$disconnect();
console.log('END');
