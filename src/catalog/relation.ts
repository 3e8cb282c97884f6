import { defaultName } from './default-name.js';
import { type Column, type ForeignKey, type SpecialIndex, specialKey, type Table, type TableName } from './table.js';

interface Learned {
  /** Learned from DDL, and not yet shown by a snapshot: it may be uncommitted. */
  readonly pending?: boolean;
}

export interface Attribute extends Column, Learned {}

/** An index, or the constraint that owns it. */
export interface Index extends Learned {
  readonly name: string;
  /** `unique` only where `columns` identify a row in the whole table. */
  readonly role: 'primary' | 'unique' | 'plain';
  /** The leading plain columns. */
  readonly columns: readonly string[];
  /** Present if it is partial, or begins with an expression. */
  readonly special?: SpecialIndex;
  /** Every column that it mentions: it goes when one of them does. */
  readonly uses: readonly string[];
  /** The end of its default name. */
  readonly suffix: 'pkey' | 'key' | 'excl' | 'idx';
}

export interface Reference extends ForeignKey, Learned {
  readonly name: string;
}

/** A table with what it takes to follow DDL. Immutable. A partition holds only the keys that are its own. */
export interface KnownRelation extends TableName {
  /** For a `created` table this is a guess: the OID of a table like it in a snapshot, or 0. */
  readonly oid: number;
  readonly kind: Table['kind'];
  /** The wire showed its whole definition, which no snapshot overrides. */
  readonly created: boolean;
  /** DDL has changed it since a snapshot last showed it. */
  readonly ahead: boolean;
  readonly partitionOf?: TableName;
  /** The tables that it inherits from, or that a view reads. */
  readonly dependsOn: readonly TableName[];
  readonly columns: readonly Attribute[];
  /** The highest `attnum` given out so far, if that is known. */
  readonly lastNumber?: number;
  readonly indexes: readonly Index[];
  readonly references: readonly Reference[];
}

export const keyOf = ({ schema, name }: TableName) => `${schema}\0${name}`;
export const nameOf = ({ schema, name }: TableName): TableName => ({ schema, name });
export const listKey = (columns: readonly string[]) => columns.join('\0');
export const primaryKeyOf = ({ indexes }: KnownRelation) =>
  indexes.find(({ role }) => role === 'primary')?.columns ?? [];
export const indexKey = ({ role, columns, special }: Index) =>
  special ? specialKey(special) : listKey([role, ...columns]);
export const referenceKey = (key: ForeignKey) => listKey([...key.columns, '', keyOf(key.target), ...key.targetColumns]);

/** Without repeats and in a fixed order, so that equal knowledge compares equal wherever it came from. */
function canonical<T>(items: readonly T[], key: (item: T) => string): T[] {
  return [...new Map(items.map((item) => [key(item), item]))]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, item]) => item);
}

const tables = new WeakMap<KnownRelation, Table>();

/** `ancestors` are the partitioned tables above it, nearest first, whose keys hold for it too. */
export function toTable(relation: KnownRelation, ancestors: readonly KnownRelation[] = []): Table {
  if (ancestors.length > 0) return describe(relation, ancestors);
  const table = tables.get(relation) ?? describe(relation, ancestors);
  tables.set(relation, table);
  return table;
}

const knownKeys = new WeakMap<
  readonly Index[],
  Pick<Table, 'primaryKey' | 'uniqueKeys' | 'indexes' | 'specialIndexes'>
>();
const knownReferences = new WeakMap<readonly Reference[], ForeignKey[]>();

function keysOf(all: readonly Index[]) {
  const indexes = all.filter(({ columns, special }) => columns.length > 0 && !special);
  const special = canonical(
    all.flatMap((index) => index.special ?? []),
    specialKey,
  );
  const lists = (chosen: readonly Index[]) =>
    canonical(
      chosen.map(({ columns }) => columns),
      listKey,
    );
  const primaryKey = indexes.find(({ role }) => role === 'primary')?.columns ?? [];
  const unique = indexes.filter(({ role, columns }) => role === 'unique' && listKey(columns) !== listKey(primaryKey));
  const keys = {
    primaryKey,
    uniqueKeys: lists(unique),
    indexes: lists(indexes),
    ...(special.length > 0 && { specialIndexes: special }),
  };
  knownKeys.set(all, keys);
  return keys;
}

function foreignKeysOf(references: readonly Reference[]): ForeignKey[] {
  const whole = references
    .filter(({ columns, targetColumns }) => columns.length === targetColumns.length)
    .map(({ columns, target, targetColumns }) => ({ columns, target, targetColumns }));
  const keys = canonical(whole, referenceKey);
  knownReferences.set(references, keys);
  return keys;
}

/** Most DDL leaves a table's indexes or its references as they were, so each are worked out once. */
function describe(relation: KnownRelation, ancestors: readonly KnownRelation[]): Table {
  const family = [relation, ...ancestors];
  const own = ancestors.length === 0;
  const indexes = own ? relation.indexes : family.flatMap((member) => member.indexes);
  const references = own ? relation.references : family.flatMap((member) => member.references);
  const partitionOf = ancestors.at(-1)?.partitionOf ?? family.at(-2)?.partitionOf ?? relation.partitionOf;
  return {
    schema: relation.schema,
    name: relation.name,
    oid: relation.created ? 0 : relation.oid,
    kind: relation.kind,
    ...(partitionOf && { partitionOf }),
    columns: relation.columns.map(({ name, number, type }) => ({ name, number, type })),
    ...(knownKeys.get(indexes) ?? keysOf(indexes)),
    foreignKeys: knownReferences.get(references) ?? foreignKeysOf(references),
  };
}

/** A snapshot does not name constraints, so they get the names that Postgres gives by default. */
export function fromTable(table: Table): KnownRelation {
  const index = (role: Index['role'], suffix: Index['suffix']) => (columns: readonly string[]) => ({
    name: defaultName(table.name, columns, suffix),
    role,
    columns,
    uses: columns,
    suffix,
  });
  const keys = new Set([table.primaryKey, ...table.uniqueKeys].map(listKey));
  return {
    ...nameOf(table),
    oid: table.oid,
    kind: table.kind,
    created: false,
    ahead: false,
    partitionOf: table.partitionOf,
    dependsOn: [],
    columns: table.columns,
    indexes: [
      ...(table.primaryKey.length > 0 ? [index('primary', 'pkey')(table.primaryKey)] : []),
      ...table.uniqueKeys.map(index('unique', 'key')),
      ...table.indexes.filter((columns) => !keys.has(listKey(columns))).map(index('plain', 'idx')),
      ...(table.specialIndexes ?? []).map((special) => ({
        ...index('plain', 'idx')(special.expression === undefined ? special.columns : [special.expression || 'expr']),
        columns: special.expression === undefined ? special.columns : [],
        uses: [...special.columns, ...special.where],
        special,
      })),
    ],
    references: table.foreignKeys.map((key) => ({ ...key, name: defaultName(table.name, key.columns, 'fkey') })),
  };
}
