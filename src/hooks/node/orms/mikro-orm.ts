// MikroORM. It awaits its filters and its cache before it calls Knex or Kysely, so the path is read at its own methods.
import { types } from 'node:util';
import { exportedPrototype, onUse } from '../intercept.js';
import { type Library, type LoadedModule, modulesOf } from '../library.js';
import { mappingChanged } from '../mappings.js';
import { carryPath } from '../scope.js';
import { type MikroEntity, mikroModels } from './mikro-orm-models.js';

interface Manager {
  getMetadata(): { getAll(): Map<unknown, MikroEntity> | Record<string, MikroEntity> };
}

const MANAGER = ['find', 'findOne', 'count', 'populate', 'flush', 'insert', 'upsert', 'nativeUpdate', 'nativeDelete'];

const carrying = (type: string, methods: readonly string[]) => (module: LoadedModule) =>
  carryPath('mikroorm', exportedPrototype(module, type), methods);

const storages = new WeakSet<object>();

/** Each request has its own manager, and they all share one storage of metadata. */
function readModels(manager: Manager): void {
  const storage = manager.getMetadata();
  if (storages.has(storage)) return;
  storages.add(storage);
  mappingChanged(storage, 'mikroorm', () => {
    // Version 7 has a Map, which may be of another realm, and version 6 an object.
    const all = storage.getAll();
    return mikroModels(types.isMap(all) ? [...(all as Map<unknown, MikroEntity>).values()] : Object.values(all));
  });
}

function watchManager(module: LoadedModule): void {
  carrying('EntityManager', MANAGER)(module);
  for (const method of ['find', 'findOne', 'flush']) {
    onUse('MikroORM', exportedPrototype(module, 'EntityManager'), method, readModels);
  }
}

export const mikroOrm: Library = {
  name: 'MikroORM',
  modules: modulesOf('@mikro-orm/core', '>=6 <8', {
    EntityManager: watchManager,
    'entity/Collection': carrying('Collection', ['init', 'load', 'loadCount', 'matching']),
  }),
};
