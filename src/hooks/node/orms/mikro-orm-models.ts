// Reads MikroORM's entities from its metadata.
import type { ReportedAssociation, ReportedModel } from '../mappings.js';

interface MikroProperty {
  readonly name: string;
  readonly kind: string;
  readonly fieldNames?: readonly string[];
  readonly persist?: boolean;
  readonly embedded?: unknown;
  readonly mapToPk?: boolean;
  readonly owner?: boolean;
  readonly mappedBy?: string;
  readonly eager?: boolean;
  readonly where?: unknown;
  readonly orderBy?: unknown;
  readonly fixedOrder?: boolean;
  readonly polymorphic?: boolean;
  readonly targetMeta?: MikroEntity;
  readonly pivotTable?: string;
  readonly joinColumns?: readonly string[];
  readonly inverseJoinColumns?: readonly string[];
  readonly referencedColumnNames?: readonly string[];
}

export interface MikroEntity {
  readonly className: string;
  readonly tableName?: string;
  readonly root?: MikroEntity;
  readonly embeddable?: boolean;
  readonly pivotTable?: boolean;
  readonly primaryKeys: readonly string[];
  readonly properties: Readonly<Record<string, MikroProperty>>;
}

const keyColumns = ({ primaryKeys, properties }: MikroEntity): string[] =>
  primaryKeys.flatMap((name) => properties[name]?.fieldNames ?? []);

const holdsKey = ({ kind, owner }: MikroProperty): boolean => kind === 'm:1' || (kind === '1:1' && owner === true);

function associationOf(entity: MikroEntity, property: MikroProperty): ReportedAssociation[] {
  const { name, kind, targetMeta: target, mappedBy } = property;
  const owning = mappedBy ? target?.properties[mappedBy] : property;
  if (!target || !owning || kind === 'embedded' || property.mapToPk || owning.polymorphic) return [];
  const common = {
    name,
    target: target.className,
    ...(property.eager ? { eager: true } : {}),
    ...(property.where || property.orderBy || owning.fixedOrder ? { scoped: true } : {}),
  };
  const { joinColumns = [], inverseJoinColumns = [], fieldNames = [], referencedColumnNames = [] } = owning;
  if (kind === 'm:n') {
    const [near, far] = mappedBy ? [inverseJoinColumns, joinColumns] : [joinColumns, inverseJoinColumns];
    const through = { table: owning.pivotTable?.split('.').at(-1) ?? '', columns: near, targetColumns: far };
    return [
      { ...common, kind: 'many-to-many', columns: keyColumns(entity), targetColumns: keyColumns(target), through },
    ];
  }
  const [columns, targetColumns] = mappedBy ? [referencedColumnNames, fieldNames] : [fieldNames, referencedColumnNames];
  return [{ ...common, kind: kind === '1:m' ? 'to-many' : 'to-one', columns, targetColumns }];
}

/** A relation's column is named by the path to its value, such as `author.id`. */
function fieldOf(property: MikroProperty): [column: string, field: string][] {
  const { name, kind, fieldNames: [column, second] = [], targetMeta, referencedColumnNames = [] } = property;
  if (!column || second || property.persist === false || property.embedded) return [];
  if (kind === 'scalar' || (holdsKey(property) && property.mapToPk)) return [[column, name]];
  const toPrimaryKey = targetMeta && keyColumns(targetMeta).join() === referencedColumnNames.join();
  return holdsKey(property) && toPrimaryKey ? [[column, `${name}.${targetMeta.primaryKeys[0]}`]] : [];
}

export function mikroModels(entities: readonly MikroEntity[]): ReportedModel[] {
  return entities.flatMap((entity) => {
    const { className: name, tableName: table, root = entity } = entity;
    if (!table || entity.embeddable || entity.pivotTable) return [];
    const properties = Object.values(entity.properties);
    return {
      name,
      table,
      parent: root.className === name ? undefined : root.className,
      fields: Object.fromEntries(properties.flatMap(fieldOf)),
      associations: properties.flatMap((property) => associationOf(entity, property)),
    };
  });
}
