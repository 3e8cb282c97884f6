// Reads the tables and relations of the `schema` that a Drizzle database was given.
import type { ReportedAssociation, ReportedModel } from '../mappings.js';

interface DrizzleColumn {
  readonly name: string;
}

interface DrizzleRelation {
  readonly relationName?: string;
  readonly sourceTable: object;
  readonly referencedTable: object;
  /** Only the side that holds the key has these. */
  readonly config?: { readonly fields?: readonly DrizzleColumn[]; readonly references?: readonly DrizzleColumn[] };
}

interface DrizzleTable {
  readonly tsName: string;
  readonly dbName: string;
  readonly schema?: string;
  readonly columns: Readonly<Record<string, DrizzleColumn>>;
  readonly relations: Readonly<Record<string, DrizzleRelation>>;
}

export interface DrizzleSchema {
  readonly schema: Readonly<Record<string, DrizzleTable>>;
  /** What the app passed, by the same keys. */
  readonly fullSchema: Readonly<Record<string, object>>;
  /** Names the columns that the app left unnamed. */
  readonly casing: { getColumnCasing(column: DrizzleColumn): string } | undefined;
}

export function drizzleModels({ schema, fullSchema, casing }: DrizzleSchema): ReportedModel[] {
  const tables = Object.values(schema);
  const byObject = new Map(tables.map((table) => [fullSchema[table.tsName], table]));
  const nameOf = (column: DrizzleColumn): string => casing?.getColumnCasing(column) ?? column.name;

  function associationOf([name, relation]: [string, DrizzleRelation]): ReportedAssociation[] {
    const target = byObject.get(relation.referencedTable);
    const isReverse = (other: DrizzleRelation): boolean =>
      other !== relation &&
      other.referencedTable === relation.sourceTable &&
      other.relationName === relation.relationName;
    const [owning, ambiguous] = relation.config ? [relation] : Object.values(target?.relations ?? {}).filter(isReverse);
    const { fields, references } = owning?.config ?? {};
    if (!target || !fields || !references || ambiguous) return [];
    const [own, other] = owning === relation ? [fields, references] : [references, fields];
    const kind = 'isNullable' in relation ? 'to-one' : 'to-many';
    return [{ name, kind, target: target.tsName, columns: own.map(nameOf), targetColumns: other.map(nameOf) }];
  }

  return tables.map((table) => ({
    name: table.tsName,
    schema: table.schema,
    table: table.dbName,
    fields: Object.fromEntries(Object.entries(table.columns).map(([field, column]) => [nameOf(column), field])),
    associations: Object.entries(table.relations).flatMap(associationOf),
  }));
}
