// Migration tools that belong to no ORM's file.
import { exportedPrototype } from '../intercept.js';
import { type Library, modulesOf } from '../library.js';
import { migrationScope, scoped, whole } from '../scope.js';

const COMMAND = /[\\/](node-pg-migrate|db-migrate|sequelize|sequelize-cli|drizzle-kit)(\.[cm]?js)?$/;

export const migrationTools: Library = {
  name: 'migration tools',
  start() {
    if (COMMAND.test(process.argv[1] ?? '')) whole.phase = 'migration';
  },
  modules: modulesOf('umzug', '>=3 <4', {
    'lib/umzug': (module) => scoped('Umzug', exportedPrototype(module, 'Umzug'), ['up', 'down'], migrationScope),
  }),
};
