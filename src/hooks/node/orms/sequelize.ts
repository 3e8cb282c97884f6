// Sequelize 6. It awaits its hooks and its pool before it calls pg, so the app's place is taken at its own methods.
import { field, onAssign, prototypeOf, replace } from '../intercept.js';
import { type Library, modulesOf } from '../library.js';
import { mappingChanged, type ReportedAssociation, type ReportedModel } from '../mappings.js';
import { guarded } from '../notes.js';
import { carryPath, migrationScope, scoped } from '../scope.js';
import type { ReportedFrame } from '../source/frames.js';
import { capturePath } from '../source/stack.js';

interface SequelizeModel {
  readonly name: string;
  readonly tableName: string;
  readonly _schema?: string | null;
  readonly _scope?: object;
  readonly primaryKeyAttribute: string;
  readonly rawAttributes: Readonly<Record<string, { field?: string; type?: { key?: string } }>>;
  readonly associations: Readonly<Record<string, SequelizeAssociation>>;
}

interface SequelizeAssociation {
  readonly associationType: string;
  readonly as: string;
  readonly source: SequelizeModel;
  readonly target: SequelizeModel;
  readonly foreignKey: string;
  readonly otherKey?: string;
  readonly sourceKey?: string;
  readonly targetKey?: string;
  readonly scope?: object;
  readonly through?: { model: SequelizeModel; scope?: object };
}

const PART = 'Sequelize';
/** The other methods, and those of associations, reach one of these without awaiting. */
const STATICS = ['findAll', 'aggregate', 'count', 'bulkCreate', 'update', 'destroy', 'restore', 'upsert', 'increment'];
const COMPOSITES = ['findOrCreate', 'findCreateFind'];
const INSTANCE = ['save', 'destroy', 'restore'];
const LINKS = ['set', 'add', 'remove', 'create'];

const declared = new WeakMap<SequelizeModel, ReportedFrame | undefined>();

const column = (model: SequelizeModel, name = model.primaryKeyAttribute): string[] => [
  model.rawAttributes[name]?.field ?? name,
];

function associationOf(link: SequelizeAssociation): ReportedAssociation {
  const { source, target, foreignKey, through, associationType: type } = link;
  const narrowed = link.scope ?? through?.scope ?? field(target._scope, 'where') ?? field(target._scope, 'order');
  return {
    name: link.as,
    kind: through ? 'many-to-many' : type === 'HasMany' ? 'to-many' : 'to-one',
    target: target.name,
    columns: column(source, type === 'BelongsTo' ? foreignKey : link.sourceKey),
    targetColumns: column(target, type.startsWith('Has') ? foreignKey : link.targetKey),
    through: through && {
      table: through.model.tableName,
      columns: column(through.model, foreignKey),
      targetColumns: column(through.model, link.otherKey),
    },
    ...(narrowed ? { scoped: true } : {}),
  };
}

function modelOf(model: SequelizeModel): ReportedModel {
  const stored = Object.entries(model.rawAttributes).filter(([, { type }]) => type?.key !== 'VIRTUAL');
  return {
    name: model.name,
    file: declared.get(model)?.[0],
    line: declared.get(model)?.[1],
    schema: model._schema ?? undefined,
    table: model.tableName,
    fields: Object.fromEntries(stored.map(([name, attribute]) => [attribute.field ?? name, name])),
    associations: Object.values(model.associations).map(associationOf),
  };
}

function changed(model: SequelizeModel): void {
  const manager = field(field(model, 'sequelize'), 'modelManager') as { models: SequelizeModel[] };
  mappingChanged(manager, 'sequelize', () => manager.models.map(modelOf));
}

type AddModel = (this: unknown, model: SequelizeModel) => unknown;

const noticing = (add: AddModel): AddModel =>
  function (model) {
    guarded(PART, () => {
      declared.set(
        model,
        capturePath().frames.find((frame) => !frame.includes('package', 3)),
      );
      changed(model);
    });
    return add.call(this, model);
  };

export const sequelize: Library = {
  name: PART,
  modules: modulesOf('sequelize', '>=6 <7', {
    'lib/model': ({ exports }) => {
      carryPath('sequelize', exports, [...STATICS, ...COMPOSITES]);
      carryPath('sequelize', prototypeOf(exports), INSTANCE);
      scoped(PART, exports, ['sync', 'drop'], migrationScope);
    },
    'lib/sequelize': ({ exports }) => {
      carryPath('sequelize', prototypeOf(exports), ['query']);
      scoped(PART, prototypeOf(exports), ['sync', 'drop'], migrationScope);
    },
    'lib/associations/(has-many|has-one|belongs-to-many)': ({ exports }) =>
      carryPath('sequelize', prototypeOf(exports), LINKS),
    'lib/associations/base': ({ exports }) =>
      onAssign<object, SequelizeModel>(PART, prototypeOf(exports), 'source', (_, source) => changed(source)),
    'lib/model-manager': ({ exports }) => replace(prototypeOf(exports), ['addModel'], noticing),
  }),
};
