import type { Node } from 'libpg-query';
import { learn } from './ddl/learn.js';
import { DdlScope } from './ddl/scope.js';
import { alike, confirm, overlay } from './reconcile.js';
import { fromTable, type KnownRelation, toTable } from './relation.js';
import { type Change, Relations } from './relations.js';
import { DEFAULT_SEARCH_PATH, splitSearchPath, TEMP_SCHEMA } from './search-path.js';
import { type Snapshot, sameName, sameTable, type Table, type TableName } from './table.js';

/** How many tables that no longer exist stay resolvable. */
const MAX_PAST_TABLES = 10_000;

const equal = (a: KnownRelation | undefined, b: KnownRelation | undefined) =>
  a?.columns.length === b?.columns.length && sameTable(a && toTable(a), b && toTable(b));

/**
 * What is known of one database, from snapshots and from DDL on the wire. Analysis lags the traffic, so a snapshot may
 * be ahead of the statement in hand, and it never shows uncommitted work: neither source simply replaces the other.
 *
 * Uncommitted DDL counts for all sessions, and their temporary tables count as one schema. A snapshot has no names of
 * constraints or indexes, so dropping one that was made around the proxy shows at once only if it has its default name.
 */
export class Catalog {
  /** Rises when an answer may have changed, and only then. */
  version = 0;

  /** False after a snapshot from an older capture, which has no expression indexes and no conditions of partial ones. */
  knowsSpecialIndexes = true;

  private readonly live = new Relations();
  /** Tables that a snapshot no longer shows, though the wire has not shown their DROP. */
  private readonly vanished = new Relations();
  /** Each OID as a snapshot last showed it, the longest unseen first. */
  private seen = new Map<number, Table>();
  private schemas = new Set(['public']);
  private searchPaths = new Map<string, string>();
  private lastPath: { readonly text: string; readonly user: string; readonly path: readonly string[] } | undefined;
  private hasSnapshot = false;
  /** The names that `"$user"` has stood for. Such a schema rarely exists. */
  private users = new Set<string>();
  private readonly views = new Map<KnownRelation | number, Table>();
  /** The version at which any answer may last have changed, and since then, those for single names. */
  private allChangedAt = 0;
  private readonly changedAt = new Map<string, number>();

  applySnapshot(snapshot: Snapshot): void {
    const searchPaths = new Map(Object.entries(snapshot.searchPaths));
    let changed = String([...searchPaths].sort()) !== String([...this.searchPaths].sort());
    this.searchPaths = searchPaths;
    this.hasSnapshot = true;
    this.knowsSpecialIndexes = snapshot.largeTables !== undefined;
    for (const schema of snapshot.schemas ?? []) this.schemas.add(schema);

    const byOid = new Map(snapshot.tables.map((table) => [table.oid, table]));
    for (const relation of [...this.live.all()]) {
      if (relation.created || !relation.oid) continue;
      const now = byOid.get(relation.oid);
      // A rename on the wire may be uncommitted.
      if (sameName(now, relation) || (now && relation.ahead)) continue;
      this.live.remove(relation);
      this.vanished.put(relation);
    }
    for (const table of snapshot.tables) {
      const [last, live] = [this.seen.get(table.oid), this.live.get(table)];
      // Most tables are as they were, and a migration may cause a read after every statement.
      if (last && live?.oid === table.oid && !live.ahead && sameTable(last, table)) {
        this.remember(last);
        continue;
      }
      const before = this.byOid(table.oid);
      this.remember(table);
      this.absorb(fromTable(table));
      this.views.delete(table.oid);
      changed ||= !sameTable(before, this.byOid(table.oid));
    }
    this.forgetOldest(byOid.size + MAX_PAST_TABLES);
    this.settle(changed);
    this.changeAll();
  }

  /**
   * Learns from a statement that succeeded, and ignores what is no DDL. It never throws. The result takes the statement
   * back, for a rollback: call it for the latest statement first.
   */
  applyDdl(statement: Node, path: readonly string[]): () => void {
    const mayExist = (schema: string) => !this.hasSnapshot && !this.users.has(schema);
    try {
      learn(statement, new DdlScope(this.live, this.schemas, path, mayExist, this.hasSnapshot));
    } catch {
      // A tree too deep to walk. The next snapshot tells what it did.
    }
    const changes = this.settle();
    return () => {
      for (const [before, after] of changes.toReversed()) {
        if (before) this.live.put({ ...before, ahead: true });
        else if (after) this.live.remove(after);
      }
      this.settle();
    };
  }

  /** The catalog of a database that is made with this one as its template. OIDs are copied along with the tables. */
  clone(): Catalog {
    const copy = new Catalog();
    for (const relation of this.live.all()) if (relation.schema !== TEMP_SCHEMA) copy.live.put(relation);
    copy.seen = new Map(this.seen);
    copy.schemas = new Set(this.schemas);
    copy.searchPaths = this.searchPaths;
    copy.hasSnapshot = this.hasSnapshot;
    copy.knowsSpecialIndexes = this.knowsSpecialIndexes;
    copy.users = new Set(this.users);
    copy.settle();
    return copy;
  }

  /** The schemas that a session searches. `setting` is its own `search_path`, if it has set one. */
  searchPath(user: string, setting: string | undefined): readonly string[] {
    const text = setting ?? this.searchPaths.get(user) ?? this.searchPaths.get('') ?? DEFAULT_SEARCH_PATH;
    if (this.lastPath?.text === text && this.lastPath.user === user) return this.lastPath.path;
    const names = splitSearchPath(text);
    if (names.includes('$user')) this.users.add(user);
    const path = names.map((name) => (name === '$user' ? user : name));
    if (!path.includes(TEMP_SCHEMA)) path.unshift(TEMP_SCHEMA);
    this.lastPath = { text, user, path };
    return path;
  }

  /**
   * The table that a statement means. `oids` are the tables in its RowDescription, which outrank the search path. If
   * the path leads nowhere, the only table of that name will do. A definition from the wire outranks one that was read.
   */
  find(
    name: { schema?: string; name: string },
    path: readonly string[],
    oids: readonly number[] = [],
  ): Table | undefined {
    const schemas = name.schema ? [name.schema] : path;
    const first = <T extends { schema: string }>(candidates: readonly T[]) => {
      for (const schema of schemas) {
        const found = candidates.find((candidate) => candidate.schema === schema);
        if (found) return found;
      }
      return undefined;
    };
    const described = oids.flatMap((oid) => this.byOid(oid) ?? []).filter((table) => table.name === name.name);
    const proven = first(described) ?? (name.schema ? undefined : described[0]);
    if (proven) return proven;

    const [live, vanished] = [this.live.named(name.name), this.vanished.named(name.name)];
    const anywhere = live.length > 0 ? live : vanished;
    const relation = first([...live, ...vanished]) ?? (!name.schema && anywhere.length === 1 ? anywhere[0] : undefined);
    return relation && this.view(relation, () => relation);
  }

  /** Also answers for a table that has since been dropped. */
  byOid(oid: number): Table | undefined {
    const seen = this.seen.get(oid);
    if (!seen) return undefined;
    const live = this.live.withOid(oid);
    if (live && !live.created) return this.view(live, () => live);
    if (live?.ahead) return this.view(oid, () => ({ ...live, created: false }));
    return this.view(oid, () => (live ? overlay(fromTable(seen), live) : fromTable(seen)));
  }

  /**
   * The other descriptions whose indexes may serve a lookup in a table: its partitions, and the table as it was last read.
   * That has the indexes which a DO block or another connection added to a table that the wire defined.
   */
  alsoIndexing(name: TableName): Table[] {
    const relation = this.live.get(name);
    const family = relation ? [relation] : [];
    for (const member of family)
      family.push(...this.live.mentioning(member).filter(({ partitionOf }) => sameName(partitionOf, member)));
    return family.flatMap((member) =>
      [...(member === relation ? [] : [toTable(member)]), this.seen.get(member.oid) ?? []].flat(),
    );
  }

  /** Whether the answers for some tables are still those that an earlier version gave. */
  isUnchangedSince(version: number, tables: readonly TableName[]): boolean {
    return this.allChangedAt <= version && tables.every(({ name }) => (this.changedAt.get(name) ?? 0) <= version);
  }

  names(): Iterable<TableName> {
    return this.live.all();
  }

  *tables(): Iterable<Table> {
    for (const relation of this.live.all()) yield this.view(relation, () => relation);
  }

  private view(key: KnownRelation | number, relation: () => KnownRelation): Table {
    let table = this.views.get(key);
    if (!table) {
      const source = relation();
      table = toTable(source, this.live.ancestors(source));
      this.views.set(key, table);
    }
    return table;
  }

  private remember(table: Table): void {
    this.seen.delete(table.oid);
    this.seen.set(table.oid, table);
  }

  private absorb(seen: KnownRelation): void {
    this.schemas.add(seen.schema);
    this.vanished.remove(seen);
    const known = this.live.get(seen);
    // The old name of a table that DDL has renamed.
    if (!known && this.live.withOid(seen.oid)?.ahead) this.vanished.put(seen);
    else if (!known?.created) this.live.put(known?.oid === seen.oid ? overlay(seen, known) : seen);
    else if (known.oid === seen.oid || alike(seen, known)) this.live.put(confirm(seen, known));
  }

  private forgetOldest(limit: number): void {
    for (const oid of this.seen.keys()) {
      if (this.seen.size <= limit) break;
      this.seen.delete(oid);
      const gone = this.vanished.withOid(oid);
      if (gone) this.vanished.remove(gone);
    }
  }

  private settle(changed = false): Change[] {
    const changes = this.live.takeChanges();
    this.vanished.takeChanges();
    if (changed || changes.some(([before, after]) => !equal(before, after))) this.version++;
    // A view holds only its own table and the partitioned ones above it, and bindings are kept for as long as it is.
    const touched = changes.flat().filter((it) => it !== undefined);
    const reachesOthers = touched.some((it) => this.live.mentioning(it).some(({ partitionOf }) => partitionOf));
    if (changed || reachesOthers) this.views.clear();
    for (const relation of touched) {
      for (const key of [relation, relation.oid]) this.views.delete(key);
      this.changedAt.set(relation.name, this.version);
    }
    if (reachesOthers || this.changedAt.size > MAX_PAST_TABLES) this.changeAll();
    return changes;
  }

  private changeAll(): void {
    this.allChangedAt = this.version;
    this.changedAt.clear();
  }
}
