// MikroORM. It awaits its filters and its cache before it calls Knex or Kysely, so the path is read at its own methods.
import { exportedPrototype } from '../intercept.js';
import { type Library, type LoadedModule, modulesOf } from '../library.js';
import { carryPath } from '../scope.js';

const MANAGER = ['find', 'findOne', 'count', 'populate', 'flush', 'insert', 'upsert', 'nativeUpdate', 'nativeDelete'];

const carrying = (type: string, methods: readonly string[]) => (module: LoadedModule) =>
  carryPath('mikroorm', exportedPrototype(module, type), methods);

export const mikroOrm: Library = {
  name: 'MikroORM',
  modules: modulesOf('@mikro-orm/core', '>=6 <8', {
    EntityManager: carrying('EntityManager', MANAGER),
    'entity/Collection': carrying('Collection', ['init', 'load', 'loadCount', 'matching']),
  }),
};
