const knex = require('knex')({ client: 'pg', connection: process.env.APP_DATABASE });
const { memoryStorage, Umzug } = require('umzug');

const migrationSource = {
  getMigrations: async () => ['first'],
  getMigrationName: (name) => name,
  getMigration: async () => ({ up: (db) => db.raw('SELECT 1 AS "is-knex"'), down: async () => {} }),
};
const migrations = [{ name: 'second', up: () => knex.raw('SELECT 1 AS "is-umzug"') }];
const lazy = (n) => knex.select(knex.raw('1 AS "is-lazy"')).from('knex_migrations').where('id', n);

async function main() {
  await knex.migrate.latest({ migrationSource });
  await new Umzug({ migrations, storage: memoryStorage() }).up();
  await Promise.all([1, 2].map(lazy));
  await knex.destroy();
}
main();
