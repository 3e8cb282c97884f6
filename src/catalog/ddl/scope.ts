import type { RangeVar } from 'libpg-query';
import type { KnownRelation } from '../relation.js';
import type { Relations } from '../relations.js';
import { TEMP_SCHEMA } from '../search-path.js';
import type { TableName } from '../table.js';

/** Resolves the names in one DDL statement, and changes what they stand for. */
export class DdlScope {
  constructor(
    readonly relations: Relations,
    readonly schemas: Set<string>,
    private readonly path: readonly string[],
    /** Whether a schema that we have not heard of is likely to exist all the same. */
    private readonly mayExist: (schema: string) => boolean,
    /** Whether a table that we have not heard of is certain not to exist. */
    readonly complete: boolean,
  ) {}

  /** The scope of the statements inside CREATE SCHEMA. */
  within(schema: string): DdlScope {
    return new DdlScope(this.relations, this.schemas, [schema, ...this.path], this.mayExist, this.complete);
  }

  /** Where CREATE puts it: in the first schema of the path that exists. */
  place({ schemaname, relname = '', relpersistence }: RangeVar): TableName {
    if (relpersistence === 't') return { schema: TEMP_SCHEMA, name: relname };
    const candidates = this.path.filter((schema) => schema !== TEMP_SCHEMA && schema !== 'pg_catalog');
    const existing = candidates.find((schema) => this.schemas.has(schema) || this.mayExist(schema));
    return { schema: schemaname ?? existing ?? candidates[0] ?? 'public', name: relname };
  }

  table(name: RangeVar | undefined): KnownRelation | undefined {
    return this.search(name, (qualified) => this.relations.get(qualified));
  }

  /** The name of a table that must exist, though we may not know it. */
  nameFor(name: RangeVar): TableName {
    const table = this.table(name);
    return table ? { schema: table.schema, name: table.name } : this.place(name);
  }

  /** The table that has this index. */
  indexed(index: RangeVar | undefined): KnownRelation | undefined {
    return this.search(index, (qualified) =>
      this.relations.owning(qualified).find(({ indexes }) => indexes.some(({ name }) => name === qualified.name)),
    );
  }

  update(name: TableName, change: (relation: KnownRelation) => Partial<KnownRelation>): void {
    const relation = this.relations.get(name);
    if (relation) this.relations.put({ ...relation, ...change(relation), ahead: true });
  }

  /** The table, with its partitions and heirs at every depth. */
  family(table: KnownRelation): KnownRelation[] {
    const members = new Set([table]);
    for (const member of members) {
      for (const other of this.relations.mentioning(member)) {
        const parents = other.kind === 'table' ? [other.partitionOf, ...other.dependsOn] : [other.partitionOf];
        if (parents.some((parent) => parent && this.relations.get(parent) === member)) members.add(other);
      }
    }
    return [...members];
  }

  private search(
    name: RangeVar | undefined,
    get: (name: TableName) => KnownRelation | undefined,
  ): KnownRelation | undefined {
    for (const schema of name?.schemaname ? [name.schemaname] : this.path) {
      const found = get({ schema, name: name?.relname ?? '' });
      if (found) return found;
    }
    return undefined;
  }
}
