import { type Suggestion, suggest } from '../cookbook.js';
import type { FindingFacts } from '../finding-facts.js';
import type { Entity } from '../naming.js';
import { createIndex } from '../orms/sql.js';
import type { Recipe } from './recipe.js';

/** `declare` gets the quoted names of the columns and of their attributes. An index on an expression is left to SQL. */
const inMapping =
  (title: string, declare: (names: Names, entity: Entity) => string[]) =>
  (entity: Entity, { index = [], table }: FindingFacts): Suggestion[] => {
    const columns = index.map(({ column }) => column);
    const fields = columns.flatMap((column) => entity.field(column) ?? []);
    const isPlain = index.every(({ through }) => !through) && [table, ...columns].every((it) => /^\w+$/.test(it));
    if (!isPlain || fields.length < columns.length) return [];
    const name = `${[table, ...columns].join('_').slice(0, 26)}_idx`;
    return [suggest(title, declare({ table, columns, fields, name }, entity), entity.at)];
  };

interface Names {
  readonly table: string;
  readonly columns: readonly string[];
  readonly fields: readonly string[];
  /** Django allows an index's name 30 characters. */
  readonly name: string;
}

const list = (names: readonly string[], mark = '"') => names.map((it) => mark + it + mark).join(', ');

export const missingIndex: Recipe = {
  byOrm: {
    hibernate: inMapping('In the mapping, if Hibernate makes the schema', ({ columns }, { type }) => [
      `// in the @Table or @CollectionTable of ${type}; with Flyway or Liquibase, use the SQL`,
      `indexes = @Index(columnList = "${columns.join(', ')}")`,
    ]),
    django: inMapping('In the model', ({ fields, name }, { type }) => [
      `# in ${type}.Meta.indexes; then run makemigrations`,
      `models.Index(fields=[${list(fields)}], name="${name}")`,
    ]),
    sqlalchemy: inMapping('In the model', ({ columns, name }, { type }) => [
      `# in ${type}.__table_args__; then generate a migration`,
      `Index("${name}", ${list(columns)})`,
    ]),
    rails: (entity, finding) =>
      inMapping('In a migration', ({ table, columns }) => [
        `add_index :${table}, [${columns.map((it) => `:${it}`).join(', ')}]`,
      ])(entity, finding).map((it) => ({ ...it, at: undefined })),
    eloquent: (entity, finding) =>
      inMapping('In a migration', ({ table, columns }) => [
        `Schema::table('${table}', fn (Blueprint $table) => $table->index([${list(columns, "'")}]));`,
      ])(entity, finding).map((it) => ({ ...it, at: undefined })),
    doctrine: inMapping('On the entity', ({ columns, name }, { type }) => [
      `// on the class ${type}; then generate a migration`,
      `#[ORM\\Index(name: '${name}', columns: [${list(columns, "'")}])]`,
    ]),
    sequelize: inMapping('In a migration', ({ table, columns }) => [
      `await queryInterface.addIndex('${table}', [${list(columns, "'")}]);`,
    ]),
    typeorm: inMapping('On the entity', ({ fields }, { type }) => [
      `// on the class ${type}; then generate a migration`,
      `@Index([${list(fields, "'")}])`,
    ]),
    prisma: inMapping('In the schema', ({ fields }, { type }) => [
      `// in model ${type}; then run prisma migrate dev`,
      `@@index([${fields.join(', ')}])`,
    ]),
  },
  inSql({ links: [link], index = [] }) {
    const code = link && createIndex({ ...link.to, columns: index });
    return code
      ? [{ ...suggest('In SQL (CONCURRENTLY, if the table is in use)', code, undefined), language: 'sql' }]
      : [];
  },
};
