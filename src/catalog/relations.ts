import { type KnownRelation, keyOf } from './relation.js';
import type { TableName } from './table.js';

/** One change to a set of relations. */
export type Change = readonly [before: KnownRelation | undefined, after: KnownRelation | undefined];

/** Holds the keys of relations, so that a change to a table's columns leaves it as it is. */
class RelationGroups {
  private readonly groups = new Map<string, Set<string>>();
  private readonly byKey: ReadonlyMap<string, KnownRelation>;

  constructor(byKey: ReadonlyMap<string, KnownRelation>) {
    this.byKey = byKey;
  }

  get(group: string): KnownRelation[] {
    const keys = this.groups.get(group);
    return keys ? [...keys].map((key) => this.byKey.get(key) as KnownRelation) : [];
  }

  add(group: string, key: string): void {
    this.groups.set(group, (this.groups.get(group) ?? new Set<string>()).add(key));
  }

  delete(group: string, key: string): void {
    const keys = this.groups.get(group);
    if (keys?.delete(key) && keys.size === 0) this.groups.delete(group);
  }
}

const sameGroups = (a: KnownRelation, b: KnownRelation) =>
  a.indexes === b.indexes &&
  a.references === b.references &&
  a.dependsOn === b.dependsOn &&
  a.partitionOf === b.partitionOf;

/** A set of relations, one to a name, with the look-ups that keep a long migration from taking quadratic time. */
export class Relations {
  private readonly byKey = new Map<string, KnownRelation>();
  private readonly byOid = new Map<number, KnownRelation>();
  private readonly byBareName = new RelationGroups(this.byKey);
  private readonly byKeyName = new RelationGroups(this.byKey);
  private readonly byMention = new RelationGroups(this.byKey);
  private changes: Change[] = [];

  all(): IterableIterator<KnownRelation> {
    return this.byKey.values();
  }

  get(name: TableName): KnownRelation | undefined {
    return this.byKey.get(keyOf(name));
  }

  withOid(oid: number): KnownRelation | undefined {
    return this.byOid.get(oid);
  }

  /** In any schema. */
  named(name: string): KnownRelation[] {
    return this.byBareName.get(name);
  }

  /** Those with an index or a foreign key of this name. */
  owning(name: TableName): KnownRelation[] {
    return this.byKeyName.get(keyOf(name));
  }

  /** Its partitions, heirs and views, and the tables that refer to it. */
  mentioning(name: TableName): KnownRelation[] {
    return this.byMention.get(keyOf(name));
  }

  /** The partitioned tables above it, nearest first. */
  ancestors(relation: KnownRelation): KnownRelation[] {
    const chain: KnownRelation[] = [];
    let parent = relation.partitionOf && this.get(relation.partitionOf);
    for (; parent && !chain.includes(parent); parent = parent.partitionOf && this.get(parent.partitionOf)) {
      chain.push(parent);
    }
    return chain;
  }

  put(relation: KnownRelation): void {
    const key = keyOf(relation);
    const known = this.byKey.get(key);
    const stays = known?.oid === relation.oid && sameGroups(known, relation);
    this.changes.push([stays ? known : this.unlink(relation), relation]);
    this.byKey.set(key, relation);
    if (relation.oid) this.byOid.set(relation.oid, relation);
    if (!stays) for (const [groups, group] of this.memberships(relation)) groups.add(group, key);
  }

  remove(name: TableName): void {
    const before = this.unlink(name);
    if (before) this.changes.push([before, undefined]);
  }

  /** The changes since the last call. */
  takeChanges(): Change[] {
    const { changes } = this;
    this.changes = [];
    return changes;
  }

  private unlink(name: TableName): KnownRelation | undefined {
    const relation = this.get(name);
    if (!relation) return undefined;
    const key = keyOf(name);
    this.byKey.delete(key);
    if (this.byOid.get(relation.oid) === relation) this.byOid.delete(relation.oid);
    for (const [groups, group] of this.memberships(relation)) groups.delete(group, key);
    return relation;
  }

  private *memberships(relation: KnownRelation): Generator<[RelationGroups, string]> {
    const { schema, indexes, references, dependsOn, partitionOf } = relation;
    yield [this.byBareName, relation.name];
    for (const { name } of [...indexes, ...references]) yield [this.byKeyName, keyOf({ schema, name })];
    for (const other of [...references.map(({ target }) => target), ...dependsOn, partitionOf]) {
      if (other) yield [this.byMention, keyOf(other)];
    }
  }
}
