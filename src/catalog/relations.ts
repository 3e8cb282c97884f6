import { type KnownRelation, keyOf } from './relation.js';
import type { TableName } from './table.js';

/** One change to a set of relations. */
export type Change = readonly [before: KnownRelation | undefined, after: KnownRelation | undefined];

class RelationGroups {
  private readonly groups = new Map<string, Set<KnownRelation>>();

  get(key: string): KnownRelation[] {
    return [...(this.groups.get(key) ?? [])];
  }

  add(key: string, relation: KnownRelation): void {
    this.groups.set(key, (this.groups.get(key) ?? new Set<KnownRelation>()).add(relation));
  }

  delete(key: string, relation: KnownRelation): void {
    const group = this.groups.get(key);
    if (group?.delete(relation) && group.size === 0) this.groups.delete(key);
  }
}

/** A set of relations, one to a name, with the look-ups that keep a long migration from taking quadratic time. */
export class Relations {
  private readonly byKey = new Map<string, KnownRelation>();
  private readonly byOid = new Map<number, KnownRelation>();
  private readonly byBareName = new RelationGroups();
  private readonly byKeyName = new RelationGroups();
  private readonly byMention = new RelationGroups();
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
    this.changes.push([this.unlink(relation), relation]);
    this.byKey.set(keyOf(relation), relation);
    if (relation.oid) this.byOid.set(relation.oid, relation);
    for (const [groups, key] of this.memberships(relation)) groups.add(key, relation);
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
    this.byKey.delete(keyOf(name));
    if (this.byOid.get(relation.oid) === relation) this.byOid.delete(relation.oid);
    for (const [groups, key] of this.memberships(relation)) groups.delete(key, relation);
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
