// The Node hook. It is loaded before the app, into every process and worker thread, and only sets traps: nothing more
// happens until one of the libraries that it knows is used.
import { watchOtherDatabases } from './drivers/others.js';
import { watchPg } from './drivers/pg.js';
import { watchPostgresJs } from './drivers/postgres-js.js';
import { hide } from './intercept.js';
import { watchModules } from './modules.js';
import { guarded } from './notes.js';
import { watchKnex, watchMigrations } from './orms/knex.js';
import { watchPrisma } from './orms/prisma.js';
import { watchSequelize } from './orms/sequelize.js';
import { watchTypeorm } from './orms/typeorm.js';
import { watchJest } from './runners/jest.js';
import { watchNodeTest } from './runners/node-test.js';
import { watchVitest } from './runners/vitest.js';
import { whole } from './scope.js';
import { watchExpress } from './servers/express.js';
import { watchFastify } from './servers/fastify.js';
import { watchHttp } from './servers/http.js';

/** Two copies of the hook may be named in NODE_OPTIONS. */
const LOADED = Symbol.for('pgsleuth.hook');

function readCommand(): void {
  const script = process.argv[1] ?? '';
  if (/[\\/](node-pg-migrate|db-migrate|sequelize|sequelize-cli|drizzle-kit)(\.[cm]?js)?$/.test(script)) {
    whole.phase = 'migration';
  }
}

if (!(LOADED in process)) {
  hide(process, LOADED, true);
  const parts = {
    'the command line': readCommand,
    'loading modules': watchModules,
    pg: watchPg,
    'postgres.js': watchPostgresJs,
    'other databases': watchOtherDatabases,
    'node:http': watchHttp,
    Express: watchExpress,
    Fastify: watchFastify,
    Jest: watchJest,
    Vitest: watchVitest,
    'node:test': watchNodeTest,
    Sequelize: watchSequelize,
    TypeORM: watchTypeorm,
    Prisma: watchPrisma,
    Knex: watchKnex,
    migrations: watchMigrations,
  };
  for (const [part, watch] of Object.entries(parts)) guarded(part, watch);
}
