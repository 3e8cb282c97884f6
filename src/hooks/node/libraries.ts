// All that the hook knows how to follow.
import { otherDatabases } from './drivers/others.js';
import { pg } from './drivers/pg.js';
import { postgresJs } from './drivers/postgres-js.js';
import { bullmq } from './jobs/bullmq.js';
import { graphileWorker } from './jobs/graphile-worker.js';
import { pgBoss } from './jobs/pg-boss.js';
import type { Library } from './library.js';
import { drizzle } from './orms/drizzle.js';
import { knex } from './orms/knex.js';
import { kysely } from './orms/kysely.js';
import { migrationTools } from './orms/migration-tools.js';
import { mikroOrm } from './orms/mikro-orm.js';
import { prisma } from './orms/prisma.js';
import { sequelize } from './orms/sequelize.js';
import { typeorm } from './orms/typeorm.js';
import { jest } from './runners/jest.js';
import { mocha } from './runners/mocha.js';
import { nodeTest } from './runners/node-test.js';
import { playwright } from './runners/playwright.js';
import { vitest } from './runners/vitest.js';
import { express } from './servers/express.js';
import { fastify } from './servers/fastify.js';
import { graphql } from './servers/graphql.js';
import { hono } from './servers/hono.js';
import { http } from './servers/http.js';
import { koa } from './servers/koa.js';
import { next } from './servers/next.js';
import { trpc } from './servers/trpc.js';

export const LIBRARIES: readonly Library[] = [
  ...[pg, postgresJs, otherDatabases],
  ...[drizzle, knex, kysely, mikroOrm, prisma, sequelize, typeorm, migrationTools],
  ...[http, express, fastify, hono, koa, next, trpc, graphql],
  ...[bullmq, graphileWorker, pgBoss],
  ...[jest, mocha, nodeTest, playwright, vitest],
];
