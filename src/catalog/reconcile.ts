// How a table in a snapshot and a table as DDL left it are brought together.
import { indexKey, type KnownRelation, listKey, primaryKeyOf, referenceKey } from './relation.js';

/** Whether the two can be one table at two moments. */
export function alike(seen: KnownRelation, learned: KnownRelation): boolean {
  const [seenKey, learnedKey] = [listKey(primaryKeyOf(seen)), listKey(primaryKeyOf(learned))];
  const names = new Map(learned.columns.map(({ number, name }) => [number, name]));
  return (
    seen.kind === learned.kind &&
    (!seenKey || !learnedKey || seenKey === learnedKey) &&
    seen.columns.every(({ number, name }) => (names.get(number) ?? name) === name)
  );
}

/** `learned`, with nothing pending that the snapshot shows. */
export function confirm(seen: KnownRelation, learned: KnownRelation): KnownRelation {
  const settle = <T extends { pending?: boolean }>(
    own: readonly T[],
    shown: readonly T[],
    key: (item: T) => string,
  ) => {
    const keys = new Set(shown.map(key));
    return own.map((item) => (item.pending && keys.has(key(item)) ? { ...item, pending: false } : item));
  };
  return {
    ...learned,
    oid: seen.oid,
    ahead: false,
    columns: settle(learned.columns, seen.columns, ({ name }) => name),
    indexes: settle(learned.indexes, seen.indexes, indexKey),
    references: settle(learned.references, seen.references, referenceKey),
  };
}

/** The snapshot's table, with the names that DDL gave its keys, and with what the snapshot may merely not see yet. */
export function overlay(seen: KnownRelation, learned: KnownRelation): KnownRelation {
  const combine = <T extends { pending?: boolean }>(
    shown: readonly T[],
    own: readonly T[],
    key: (item: T) => string,
  ) => {
    const [shownKeys, ownKeys] = [new Set(shown.map(key)), new Set(own.map(key))];
    return [
      ...own.filter((item) => item.pending || shownKeys.has(key(item))),
      ...shown.filter((item) => !ownKeys.has(key(item))),
    ];
  };
  const settled = confirm(seen, learned);
  const columns = [...seen.columns, ...settled.columns.filter(({ pending }) => pending)];
  const fits = (key: { columns: readonly string[] }) =>
    key.columns.every((name) => columns.some((c) => c.name === name));
  return {
    ...seen,
    dependsOn: learned.dependsOn,
    columns,
    indexes: combine(seen.indexes, settled.indexes, indexKey).filter(fits),
    references: combine(seen.references, settled.references, referenceKey).filter(fits),
  };
}
