// The installed packages that the hook knows by name. The frames of any other package are sent to the proxy.

export type Phase = 'setup' | 'migration';

export interface InstalledPackage {
  readonly name: string;
  /** Whether it is a driver, pool, ORM, server or test runner, whose frames say nothing about a loop. */
  readonly isPlumbing: boolean;
  /** The name under which its statements are reported, if it builds SQL. */
  readonly library: string | undefined;
  /** What the statements that it causes are for. */
  readonly phase: Phase | undefined;
}

/** Each of these is a package's name, or a scope. */
const LIBRARIES: Readonly<Record<string, string>> = {
  '@mikro-orm': 'mikroorm',
  '@prisma': 'prisma',
  '.prisma': 'prisma',
  '@prisma/orm-family-sql': 'prisma8',
  '@prisma/orm-framework': 'prisma8',
  '@prisma/orm-postgres': 'prisma8',
  '@prisma/orm-target-postgres': 'prisma8',
  '@sequelize': 'sequelize',
  '@slonik': 'slonik',
  '@adonisjs/lucid': 'lucid',
  bookshelf: 'bookshelf',
  'drizzle-orm': 'drizzle',
  knex: 'knex',
  kysely: 'kysely',
  objection: 'objection',
  'pg-promise': 'pg-promise',
  sequelize: 'sequelize',
  slonik: 'slonik',
  // Drizzle's source maps lead out of its package, to node_modules/src. A bundler may follow them.
  src: 'drizzle',
  typeorm: 'typeorm',
};

const words = (text: string): ReadonlySet<string> => new Set(text.trim().split(/\s+/));

const PLUMBING = words(`
  pg pg-pool pg-protocol pg-cursor pg-query-stream pg-copy-streams postgres kysely-postgres-js tarn sequelize-pool
  retry-as-promised sequelize-typescript bluebird tslib @babel @swc core-js regenerator-runtime rxjs @opentelemetry
  express router body-parser raw-body on-finished fastify find-my-way avvio light-my-request koa koa-compose koa-router
  @koa hono @hono @nestjs next react react-dom @trpc graphql graphql-yoga @graphql-tools @envelop @whatwg-node
  @apollo dataloader
  jest-circus jest-runtime jest-runner jest-each @jest vitest @vitest vite vite-node mocha playwright playwright-core
  @playwright tsx ts-node pirates
`);

const FACTORIES = words('fishery factory-girl factory-bot drizzle-seed @quramy/prisma-fabbrica @mikro-orm/seeder');
/** A migration tool, or the file in which a package such as a job queue sets up its own tables. */
const MIGRATES = /migrat(e|or|ions?)([\\/]|\.[cm]?js)|^(postgrator|drizzle-kit)[\\/]/i;

const INSTALLED = /.*[\\/]node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/]+)/;
/** Prisma may copy its runtime to wherever it generates a client. */
const PRISMA_RUNTIME = /[\\/]runtime[\\/](client|library)\.m?js$/;

/** Nothing for a file of the app's. */
export function packageOf(file: string): InstalledPackage | undefined {
  const name = PRISMA_RUNTIME.test(file) ? '@prisma' : INSTALLED.exec(file)?.[1]?.replace('\\', '/');
  if (!name) return undefined;
  const [scope = name] = name.split('/');
  const library = [name, scope]
    .map((key) => (Object.hasOwn(LIBRARIES, key) ? LIBRARIES[key] : undefined))
    .find(Boolean);
  const within = file.split(/node_modules[\\/]/).at(-1) ?? '';
  const phase = FACTORIES.has(name) ? 'setup' : MIGRATES.test(within) ? 'migration' : undefined;
  return { name, library, phase, isPlumbing: library !== undefined || PLUMBING.has(name) || PLUMBING.has(scope) };
}
