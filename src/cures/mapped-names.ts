import type { MappedAssociation, Model } from '../executions/models.js';
import type { Columns } from '../rules/finding.js';
import { type Conjunct, clausesOf } from './clauses.js';
import type { Stage } from './finding-facts.js';
import { asField, type NamingStyle } from './guessed-names.js';
import type { Mapping } from './mappings.js';
import type { Entity, Hop, Naming } from './naming.js';

interface Declared {
  readonly owner: Model;
  readonly association: MappedAssociation;
}

/** How many of a parent statement's own joins a path may go through. */
const MAX_JOINS = 3;

const isMany = ({ kind }: MappedAssociation) => kind === 'to-many' || kind === 'many-to-many';
const within = (some: readonly string[], all: readonly string[]) =>
  some.length > 0 && some.every((it) => all.includes(it));
const tablesOf = ({ sql }: Stage) => clausesOf(sql).tables.map(({ name }) => name);

/** With no constraint, a link may have one column of a composite key. It is widened if the statement has the others too. */
function wholeKey(
  { columns, targetColumns, through }: MappedAssociation,
  from: Columns,
  to: Columns,
  conditions: readonly Conjunct[],
): [Columns, Columns] {
  const compared = conditions.flatMap(({ test, column }) => (test === 'equals' && column) || []);
  const isPart = to.columns.every((it, at) => columns[targetColumns.indexOf(it)] === from.columns[at]);
  if (through || columns.length < 2 || !isPart || !within(targetColumns, compared)) return [from, to];
  return [
    { ...from, columns },
    { ...to, columns: targetColumns },
  ];
}

/** Names from the mapping that a hook read. A table that it does not map gets those of `fallback`. */
export class MappedNames implements Naming {
  readonly mapped = true;

  constructor(
    private readonly mapping: Mapping,
    private readonly fallback: Naming,
    private readonly style: NamingStyle,
  ) {}

  entity(stage: Stage): Entity {
    const model = this.modelOf(stage);
    return model ? this.entityOf(model) : this.fallback.entity(stage);
  }

  hops(parent: Stage, from: Columns, to: Columns, child: Stage, many: boolean): Hop[] {
    const root = this.modelOf(parent);
    if (!root) return [];
    const joined = tablesOf(parent);
    let ways: { model: Model; path: Declared[] }[] = [{ model: root, path: [] }];
    for (let joins = 0; joins <= MAX_JOINS; joins++) {
      for (const { model, path } of ways) {
        const last = this.best(model, from, to, child, many);
        if (last) return [...path, last].map((step) => this.hopOf(step, child));
      }
      ways = ways.flatMap(({ model, path }) => this.joinedTo(model, joined, path));
    }
    return [];
  }

  /** Of the classes that a statement loads, the one that inherits most, by tables of its own. */
  private modelOf(stage: Stage): Model | undefined {
    const tables = tablesOf(stage);
    const [base] = this.mapping.on(stage.table);
    const isWhole = (model: Model) => this.mapping.lineage(model).every(({ table }) => tables.includes(table));
    const heirs = tables
      .flatMap((table) => this.mapping.on(table).slice(0, 1))
      .filter((model) => model !== base && this.isOn(model, stage.table) && isWhole(model));
    // With several, the statement loads the base class, and joins each subclass in case.
    const leaves = [...new Set(heirs)].filter((model) => !heirs.some(({ parent }) => parent === model.name));
    return leaves.length === 1 ? leaves[0] : base;
  }

  private isOn(model: Model | undefined, table: string): boolean {
    return model !== undefined && this.mapping.lineage(model).some((it) => it.table === table);
  }

  /** A class's associations: its own, those that it inherits, and those of the subclasses that share its table. */
  private declaredIn(model: Model): Declared[] {
    const heirs = this.mapping.on(model.table).filter((it) => it !== model && this.mapping.lineage(it).includes(model));
    const all = [
      ...this.mapping
        .lineage(model)
        .flatMap((it) => it.associations.map((association) => ({ owner: model, association }))),
      ...heirs.flatMap((owner) => owner.associations.map((association) => ({ owner, association }))),
    ];
    return all.filter(({ association }, at) => all.findIndex((it) => it.association.name === association.name) === at);
  }

  /** The ways on to the tables that a statement joins, where only one association can have led there. */
  private joinedTo(model: Model, joined: readonly string[], path: Declared[]) {
    const steps = this.declaredIn(model).flatMap((step) => {
      const target = this.mapping.named(step.association.target);
      const isJoined = target && joined.includes(target.table) && !this.isOn(model, target.table);
      return isJoined && !path.some(({ owner }) => owner === target) ? { model: target, path: [...path, step] } : [];
    });
    return steps.filter((step) => steps.every((other) => other === step || other.model !== step.model));
  }

  private best(model: Model, from: Columns, to: Columns, child: Stage, many: boolean): Declared | undefined {
    if (!this.isOn(model, from.table)) return undefined;
    const { conditions, order } = clausesOf(child.sql);
    const narrowed = conditions.length > to.columns.length || order.length > 0;
    const score = ({ association }: Declared) =>
      (this.isOn(this.mapping.named(association.target), child.table) ? 8 : 0) +
      (association.kind === 'generic' ? 0 : 4) +
      (isMany(association) === many ? 2 : 0) +
      (!!association.scoped === narrowed ? 1 : 0);
    return this.declaredIn(model)
      .filter((declared) => this.follows(declared, ...wholeKey(declared.association, from, to, conditions)))
      .sort((a, b) => score(b) - score(a))[0];
  }

  private follows({ owner, association }: Declared, from: Columns, to: Columns): boolean {
    const { kind, columns, targetColumns, through } = association;
    // The tables of one class's lineage each have their own name for its key.
    const isKey = from.key === 'primary' && this.mapping.lineage(owner).some(({ table }) => table !== from.table);
    const holdsKey = kind !== 'generic' && (isMany(association) || to.key !== 'primary');
    if (!within(columns, from.columns) && !(isKey && holdsKey)) return false;
    if (kind === 'generic') return true;
    if (through) return through.table === to.table && within(through.columns, to.columns);
    const target = this.mapping.named(association.target);
    if (!target || !this.isOn(target, to.table)) return false;
    return within(targetColumns, to.columns) || (target.table !== to.table && to.key === 'primary' && !isKey);
  }

  private hopOf({ owner, association }: Declared, child: Stage): Hop {
    const { name, queryName = name, kind, through, targetColumns, typeColumn, eager, scoped } = association;
    const target = this.mapping.named(association.target);
    const generic = kind === 'generic';
    return {
      ...{ name, queryName, eager, scoped, generic },
      owner: this.entityOf(owner),
      target: target ? this.entityOf(target) : this.entity(child),
      guessed: false,
      many: isMany(association),
      through: through !== undefined,
      declaredBy: this.mapping.lineage(owner).findLast((it) => it.associations.some((own) => own.name === name))?.name,
      keyColumns: [...(through?.columns ?? targetColumns), ...(typeColumn && !generic ? [typeColumn] : [])],
      downcast:
        kind === 'to-one' &&
        target?.parent === owner.name &&
        target.table !== owner.table &&
        target.associations.some((back) => back.target === owner.name && within(targetColumns, back.columns)),
    };
  }

  private entityOf(model: Model): Entity {
    const { name, table, file, line, order } = model;
    const eager = this.declaredIn(model).filter(({ owner, association }) => owner === model && association.eager);
    return {
      type: name,
      table,
      order,
      inherits: model.parent !== undefined,
      tables: this.mapping.lineage(model).map((it) => it.table),
      guessed: false,
      at: file === undefined ? undefined : { file, line },
      eager: eager.map(({ association }) => ({ name: association.name, many: isMany(association) })),
      field: this.style.columnsAreFields ? asField : (column) => this.mapping.field(model, column),
    };
  }
}
