import type { Binding, Join } from '../executions/binding.js';
import { columnsOf, coversPrimaryKey, coversUniqueKey, type TableColumn } from '../executions/tables.js';
import type { FoundLoops, Loop } from '../loops/loop.js';
import { factsOf } from '../parent/column-facts.js';
import { relationshipBetween } from '../parent/relationship.js';
import type { Query } from '../sql/query.js';
import { findLoader } from './already-loaded.js';
import { joinOccurrence, reversed, sideOf } from './join-occurrence.js';
import { isLoneBatch, type Judgement, loopOccurrence, onlyProbes } from './loop-occurrence.js';
import type { Rule, Runs } from './rule.js';

/** With any other condition or table, the lookup asks a question that the key alone cannot answer. */
function isPlainLookup({ first: { binding, shape }, association }: Loop): boolean {
  return binding.conditions.length === association.to.length && shape.query?.otherConditions === 0;
}

function selectsOnlyKey(loop: Loop): boolean {
  const { origins, tables } = loop.first.binding;
  const key = columnsOf(loop.association.to);
  const onlyKey = origins.length > 0 && origins.every((it) => it && !it.computed && key.includes(it.column));
  return onlyKey && tables.length === 1 && isPlainLookup(loop) && loop.executions.every(({ rows }) => rows === 1);
}

function judge(loop: Loop, found: FoundLoops): Omit<Judgement, 'waste'> | undefined {
  const { association, executions, distinct, first, last } = loop;
  const { table } = association;
  if (selectsOnlyKey(loop)) {
    const did = `selected from ${table.name} only the key that they were given`;
    return { form: 'key-only', did, instead: 'none is needed', needless: true };
  }
  const loader = findLoader(loop, found);
  const sameRow = distinct === 1 && executions.length > 1 && !found.window.writtenBetween(table, first, last);
  if (loader) {
    return {
      form: 'already-loaded',
      did: `fetched ${table.name} that had been loaded already`,
      instead: 'none is needed',
      needless: true,
      reason: 'An earlier statement had returned these rows with these columns, and nothing wrote to the table since.',
      loadedBy: loader,
    };
  }
  return sameRow
    ? { form: 'same-row', did: `fetched one and the same row of ${table.name}`, instead: 'one query would do' }
    : undefined;
}

/** Some ORMs write a preload of one key as a plain lookup: one for each of the rows' references, and not for each row. */
function mayBePreloads({ parent, executions, distinct, association }: Loop): boolean {
  const manyRows = parent.results.length > 1 || parent.first.rows > 1;
  return manyRows && distinct === 1 && executions.length <= association.keySources.length;
}

function inLoop(loop: Loop, found: FoundLoops) {
  const { association, first } = loop;
  if (first.shape.kind !== 'select' || first.shape.query?.result !== 'rows' || onlyProbes(first)) return undefined;
  if (association.direction !== 'to-one' || !coversUniqueKey(association.table, columnsOf(association.to)))
    return undefined;
  if (mayBePreloads(loop) || isLoneBatch(loop) || !found.confidenceOf(loop, 'needless-reads')) return undefined;
  const judgement = judge(loop, found);
  return judgement && loopOccurrence(loop, found, { ...judgement, waste: 'needless-reads' });
}

/** An ORM writes the join itself from a table that only links two others, or that extends the one it joins. */
function isOrmsOwn({ source }: Join): boolean {
  const { table } = sideOf(source);
  const { columns = [], foreignKeys = [], primaryKey = [] } = table.info ?? {};
  const isKey = (name: string) => primaryKey.includes(name) || foreignKeys.some((key) => key.columns.includes(name));
  return (
    coversPrimaryKey(table, columnsOf(source)) || (foreignKeys.length === 2 && columns.every(({ name }) => isKey(name)))
  );
}

function readsOnlyKey(binding: Binding, query: Query, join: Join): boolean {
  const { table, relation } = sideOf(join.target);
  const key = columnsOf(join.target);
  const read = binding.origins.filter((origin) => origin?.relation === relation && !origin.computed);
  if (read.length === 0 || !read.every((origin) => key.includes(origin?.column ?? ''))) return false;
  const joins = binding.joins.filter((it) => [it.source, it.target].some((side) => sideOf(side).relation === relation));
  // Sorting by the key needs no join either, but `IS NULL` on it does.
  const isUse = (place: TableColumn) =>
    place.relation === relation && (query.otherConditions > 0 || !key.includes(place.column));
  if (joins.length > 1 || binding.mentions.some(isUse) || query.relations[sideOf(join.source).relation]?.optional)
    return false;
  // With no constraint, an inner join also checks that the row exists.
  const follows = join.source.every((from, at) => {
    const relationship = relationshipBetween(factsOf(from), factsOf(join.target[at] ?? from), 'plain');
    return (
      relationship?.direction === 'to-one' &&
      (relationship.basis === 'foreign-key' || (relationship.basis === 'name' && query.relations[relation]?.optional))
    );
  });
  return follows && coversUniqueKey(table, key) && !isOrmsOwn(join);
}

function inStatement(runs: Runs) {
  const { binding, shape } = runs[0];
  const { query } = shape;
  if (shape.kind !== 'select' || binding.joins.length === 0) return undefined;
  const join =
    query?.result === 'rows'
      ? [...binding.joins, ...binding.joins.map(reversed)].find((it) => readsOnlyKey(binding, query, it))
      : undefined;
  if (!join) return undefined;
  const { table } = sideOf(join.target);
  const holder = `${sideOf(join.source).table.name}.${columnsOf(join.source).join(', ')}`;
  return joinOccurrence(runs, {
    form: 'key-only-join',
    confidence: 'medium',
    table,
    joins: [join],
    message: `a query joined ${table.name} only to read the key that ${holder} already holds; no join is needed`,
    measure: runs.length,
    surplusRows: 0,
    reasons: [`The statement uses no other column of ${table.name}.`],
  });
}

export const redundantFkFetch: Rule = {
  id: 'redundant-fk-fetch',
  precedence: 20,
  purpose: 'Fetches of rows or keys that the app already held',
  withoutCatalog: { state: 'limited', reason: 'It takes a column named id for the primary key, and goes by names.' },
  inLoop,
  inStatement,
};
