import { pushTo } from '../executions/lists.js';
import type { Model } from '../executions/models.js';
import { ORMS, type Orm } from '../rules/finding.js';

const MAX_MODELS = 20_000;

const ORMS_OF = new Map<string, readonly Orm[]>(
  Object.entries({
    jvm: ['hibernate'],
    python: ['django', 'sqlalchemy'],
    node: ['sequelize', 'typeorm', 'prisma'],
    ruby: ['rails'],
    go: ['gorm'],
    php: ['eloquent', 'doctrine'],
  }),
);

/** The names are pasted into code, so one that could be more than a name is left out. */
const isName = (name: string) => /^[\p{L}_$][\p{L}\p{N}_$]*(?:(?:\.|::)[\p{L}_$][\p{L}\p{N}_$]*)*$/u.test(name);

/** PHP puts backslashes between the parts of a class's name. */
const isClassName = (name: string) => name.split('\\').every(isName);

/** One ORM's classes. */
export class Mapping {
  /** Rises with each class that it learns. */
  version = 0;
  private readonly byName = new Map<string, Model>();
  private byTable: Map<string, Model[]> | undefined;

  add(model: Model): void {
    if (!isClassName(model.name) || (this.byName.size >= MAX_MODELS && !this.byName.has(model.name))) return;
    this.byName.set(model.name, {
      ...model,
      fields: Object.fromEntries(Object.entries(model.fields).filter(([, field]) => isName(field))),
      associations: model.associations.filter(({ name, queryName = name }) => isName(name) && isName(queryName)),
    });
    this.byTable = undefined;
    this.version++;
  }

  all(): Model[] {
    return [...this.byName.values()];
  }

  named(name: string | undefined): Model | undefined {
    return this.byName.get(name ?? '');
  }

  /** The classes of a table, those that inherit least first. */
  on(table: string): Model[] {
    if (!this.byTable) {
      this.byTable = new Map();
      for (const model of this.byName.values()) pushTo(this.byTable, model.table, model);
    }
    return (this.byTable.get(table) ?? []).toSorted((a, b) => this.lineage(a).length - this.lineage(b).length);
  }

  /** A class, and then those that it inherits from. */
  lineage(model: Model): Model[] {
    const models = [model];
    for (let up = this.named(model.parent); up && !models.includes(up); up = this.named(up.parent)) models.push(up);
    return models;
  }

  /** The attribute of a column, in a class or one that it inherits from. */
  field(model: Model, column: string): string | undefined {
    return this.lineage(model).find(({ fields }) => Object.hasOwn(fields, column))?.fields[column];
  }
}

/** The classes that hooks have read from running ORMs. */
export class Mappings {
  private readonly byOrm = new Map<Orm, Mapping>();
  /** True once a hook has found no ORM that we know. */
  private other = false;

  learn(name: string, tables: readonly Model[]): void {
    const orm = ORMS.find((known) => known === name);
    this.other ||= !orm;
    if (!orm) return;
    const mapping = this.byOrm.get(orm) ?? new Mapping();
    this.byOrm.set(orm, mapping);
    for (const model of tables) mapping.add(model);
  }

  of(orm: Orm): Mapping | undefined {
    return this.byOrm.get(orm);
  }

  /** The ORM behind some statements. `looksLike` is what their text suggests, which a hook's word overrules. */
  ormOf(
    { runtime, library, tables }: { runtime?: string; library?: string; tables: readonly string[] },
    looksLike: Orm,
  ): Orm {
    if (library) return ORMS.find((orm) => orm === library) ?? 'sql';
    const orms = ORMS_OF.get(runtime ?? '');
    if (!orms) return looksLike;
    const running = orms.filter((orm) => this.byOrm.has(orm));
    const mapping = running.filter((orm) => tables.some((table) => this.of(orm)?.on(table).length));
    const possible = mapping.length > 0 ? mapping : running.length > 0 || this.other ? running : orms;
    return possible.includes(looksLike) ? looksLike : (mapping[0] ?? 'sql');
  }

  /** The same for a whole run. */
  overall(looksLike: Orm): Orm {
    if (this.byOrm.has(looksLike)) return looksLike;
    return [...this.byOrm.keys()][0] ?? (this.other ? 'sql' : looksLike);
  }
}
