// TypeORM. Repositories, the entity manager and lazy relations all end in a query builder or in the persist executor.
import { exportedPrototype, onUse } from '../intercept.js';
import { type Library, type LoadedModule, modulesOf } from '../library.js';
import { mappingChanged, type ReportedAssociation, type ReportedModel } from '../mappings.js';
import { migrationScope, scoped, scopeHere } from '../scope.js';

interface TypeormColumn {
  readonly databaseName: string;
  readonly propertyPath: string;
  readonly referencedColumn?: TypeormColumn;
  readonly isVirtualProperty?: boolean;
}

interface TypeormRelation {
  readonly propertyPath: string;
  readonly relationType: string;
  readonly isOwning: boolean;
  readonly isEager: boolean;
  readonly joinColumns: readonly TypeormColumn[];
  readonly inverseJoinColumns: readonly TypeormColumn[];
  readonly inverseRelation?: TypeormRelation;
  readonly inverseEntityMetadata: TypeormEntity;
  readonly junctionEntityMetadata?: TypeormEntity;
}

interface TypeormEntity {
  readonly name: string;
  readonly schema?: string;
  readonly tableName: string;
  readonly isJunction: boolean;
  readonly parentEntityMetadata?: TypeormEntity;
  readonly columns: readonly TypeormColumn[];
  readonly relations: readonly TypeormRelation[];
}

const PART = 'TypeORM';
const READS = ['getRawMany', 'getRawAndEntities', 'getCount', 'getExists', 'getManyAndCount', 'stream'];
const MIGRATIONS = ['executePendingMigrations', 'executeMigration', 'undoLastMigration'];

const own = (columns: readonly TypeormColumn[]): string[] => columns.map((column) => column.databaseName);
const referenced = (columns: readonly TypeormColumn[]): string[] =>
  own(columns.map((column) => column.referencedColumn ?? column));

function associationOf(relation: TypeormRelation): ReportedAssociation {
  const { isOwning, relationType } = relation;
  const {
    joinColumns,
    inverseJoinColumns,
    junctionEntityMetadata: link,
  } = (isOwning ? relation : relation.inverseRelation) ?? relation;
  const common = {
    name: relation.propertyPath,
    target: relation.inverseEntityMetadata.name,
    ...(relation.isEager ? { eager: true } : {}),
  };
  if (link) {
    const [near, far] = isOwning ? [joinColumns, inverseJoinColumns] : [inverseJoinColumns, joinColumns];
    const through = { table: link.tableName, columns: own(near), targetColumns: own(far) };
    return { ...common, kind: 'many-to-many', columns: referenced(near), targetColumns: referenced(far), through };
  }
  return {
    ...common,
    kind: relationType === 'one-to-many' ? 'to-many' : 'to-one',
    columns: (isOwning ? own : referenced)(joinColumns),
    targetColumns: (isOwning ? referenced : own)(joinColumns),
  };
}

function modelOf(entity: TypeormEntity): ReportedModel {
  const stored = entity.columns.filter((column) => !column.isVirtualProperty);
  return {
    name: entity.name,
    schema: entity.schema,
    table: entity.tableName,
    parent: entity.parentEntityMetadata?.name,
    fields: Object.fromEntries(stored.map((column) => [column.databaseName, column.propertyPath])),
    associations: entity.relations.map(associationOf),
  };
}

/** Each of TypeORM's files exports one class. */
const classOf = (module: LoadedModule): object | undefined =>
  exportedPrototype(module, Object.keys(module.exports as object)[0] ?? '');

const carry =
  (methods: readonly string[], choose = () => scopeHere('typeorm')) =>
  (module: LoadedModule): void =>
    scoped(PART, classOf(module), methods, choose);

function watchDataSource(module: LoadedModule): void {
  carry(['query'])(module);
  carry(['synchronize', 'dropDatabase'], migrationScope)(module);
  onUse<{ entityMetadatas: readonly TypeormEntity[] }>(PART, classOf(module), 'buildMetadatas', (source) =>
    mappingChanged(source, 'typeorm', () => {
      const entities = source.entityMetadatas.filter((entity) => !entity.isJunction);
      return entities.length > 0 ? entities.map(modelOf) : undefined;
    }),
  );
}

export const typeorm: Library = {
  name: PART,
  modules: modulesOf('typeorm', '>=0.3 <2', {
    'query-builder/SelectQueryBuilder': carry(READS),
    'query-builder/(Insert|Update|Delete|SoftDelete|)QueryBuilder': carry(['execute']),
    'query-builder/RelationQueryBuilder': carry(['set', 'add', 'remove', 'loadMany']),
    'persistence/EntityPersistExecutor': carry(['execute']),
    'driver/postgres/PostgresQueryRunner': carry(['query']),
    'migration/MigrationExecutor': carry(MIGRATIONS, migrationScope),
    'data-source/DataSource': watchDataSource,
  }),
};
