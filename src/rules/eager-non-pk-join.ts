import type { Binding, Join } from '../executions/binding.js';
import type { Execution } from '../executions/execution.js';
import { total } from '../executions/lists.js';
import { columnsOf, coversPrimaryKey, coversUniqueKey, hasKnownKeys, type TableColumn } from '../executions/tables.js';
import type { FoundLoops, Loop } from '../loops/loop.js';
import { factsOf, refersToPrimaryKey } from '../parent/column-facts.js';
import { nameOf, namesTable } from '../parent/names.js';
import { counted } from './figures.js';
import { distinctRows, fieldsFrom, joinOccurrence, sideOf } from './join-occurrence.js';
import { isLoneBatch, loopOccurrence, onlyProbes } from './loop-occurrence.js';
import type { Rule, Runs } from './rule.js';

const isPrimary = (places: readonly TableColumn[]) => coversPrimaryKey(sideOf(places).table, columnsOf(places));
const isUnique = (places: readonly TableColumn[]) => coversUniqueKey(sideOf(places).table, columnsOf(places));

/** Whether the columns are a key of their own: not the primary key, and not just other tables' primary keys. */
function isNaturalKey(places: readonly TableColumn[]): boolean {
  return hasKnownKeys(sideOf(places).table) && !isPrimary(places) && !places.map(factsOf).every(refersToPrimaryKey);
}

function inLoop(loop: Loop, found: FoundLoops) {
  const { association, keySources, executions, first } = loop;
  if (first.shape.kind !== 'select' || first.shape.query?.result !== 'rows') return undefined;
  if (association.direction !== 'to-one' || !isNaturalKey(association.to)) return undefined;
  // The other columns of a composite primary key may be the same in every lookup.
  const asked = first.binding.conditions.filter(({ relation }) => relation === association.to[0]?.relation);
  if (asked.length > 0 && isPrimary(asked)) return undefined;
  if (keySources.some(({ from }) => isPrimary(from))) return undefined;
  if (!isUnique(association.to) && executions.some(({ rows }) => rows > 1)) return undefined;
  if (association.to.some(({ comparison }) => comparison) || isLoneBatch(loop) || onlyProbes(first)) return undefined;
  const { name } = association.table;
  const key = columnsOf(association.to).join(' and ');
  return loopOccurrence(loop, found, {
    waste: 'natural-key-loads',
    form: 'natural-key-lookup',
    did: `looked up ${name} by ${key}, which is not the primary key`,
    instead: 'one query would do, or none if they go unused',
    reason: `An ORM that caches and proxies by primary key must load ${name} to follow this reference, even if it is mapped as lazy.`,
  });
}

/** The fields of a relation's primary key, if the result has them all. */
function identityFields(binding: Binding, { table, relation }: TableColumn): number[] {
  const key = table.info?.primaryKey ?? [];
  const fields = key.map((column) =>
    binding.origins.findIndex((it) => it?.relation === relation && it.column === column),
  );
  return fields.includes(-1) ? [] : fields;
}

/** Rows that exist only because one source row met several target rows. */
function surplus(execution: Execution, { source, target }: Join): number {
  const sourceKey = identityFields(execution.binding, sideOf(source));
  const targetFields = fieldsFrom(execution.binding, [sideOf(target).relation]);
  return sourceKey.length === 0
    ? 0
    : distinctRows(execution, [...sourceKey, ...targetFields]) - distinctRows(execution, sourceKey);
}

/** Two columns such as `tenant_id` refer to one thing, even if its table is in another database. */
function sharesReference({ source, target }: Join): boolean {
  const refers = (from: TableColumn, to: TableColumn) =>
    from.column !== to.column && namesTable(nameOf(from.column), nameOf(to.table.name), nameOf(to.column));
  const isReference = (from: TableColumn, at: number) => {
    const to = target[at] ?? from;
    return nameOf(from.column).isReference && nameOf(to.column).isReference && !refers(from, to);
  };
  return !isUnique(target) && source.every(isReference);
}

function loadsEntityOffKey({ binding, shape }: Execution, join: Join): boolean {
  const { source, target } = join;
  if (!isNaturalKey(source) || !isNaturalKey(target) || sharesReference(join)) return false;
  // From a unique column to one that is not is a plain collection, fetched in one statement.
  if (isUnique(source) && !isUnique(target)) return false;
  const { relation } = sideOf(target);
  // An outer join whose rows are then tested is a filter, as in an anti-join.
  const tested =
    binding.mentions.filter((it) => it.relation === relation).length >
    binding.conditions.filter((it) => it.relation === relation).length;
  if (tested && shape.query?.relations[relation]?.optional && shape.query.otherConditions > 0) return false;
  const joinedByKey = binding.joins.some((it) => sideOf(it.target).relation === relation && isPrimary(it.target));
  return !joinedByKey && fieldsFrom(binding, [relation]).length > 1;
}

function inStatement(runs: Runs) {
  const { binding, shape } = runs[0];
  if (shape.kind !== 'select' || binding.joins.length === 0 || shape.query?.result !== 'rows') return undefined;
  const [worst] = binding.joins
    .filter((join) => loadsEntityOffKey(runs[0], join))
    .map((join) => ({ join, surplusRows: isUnique(join.target) ? 0 : total(runs, (run) => surplus(run, join)) }))
    .sort((a, b) => b.surplusRows - a.surplusRows);
  if (!worst) return undefined;
  const { join, surplusRows } = worst;
  const { table } = sideOf(join.target);
  // A table joined to itself on one column asks for pairs, and means to.
  const pairs =
    table.family === sideOf(join.source).table.family &&
    columnsOf(join.source).join() === columnsOf(join.target).join();
  const effect =
    surplusRows > 0
      ? `the columns are not unique, which added ${counted(surplusRows, 'row')}`
      : 'harmless if these rows are wanted here';
  return joinOccurrence(runs, {
    form: 'natural-key-join',
    confidence: surplusRows > 0 && !pairs ? 'high' : 'medium',
    table,
    joins: [join],
    message: `a join loaded ${table.name} on a condition with no primary key on either side; ${effect}`,
    measure: runs.length,
    surplusRows,
    reasons: [
      surplusRows > 0
        ? `Rows of ${sideOf(join.source).table.name} came back more than once, each time with another row of ${table.name}.`
        : 'The join multiplied no rows, and it is also the cure for looking these rows up one by one.',
    ],
  });
}

export const eagerNonPkJoin: Rule = {
  id: 'eager-non-pk-join',
  precedence: 10,
  purpose: 'Loads through a column that is not the primary key',
  withoutCatalog: { state: 'blind', reason: 'It must know the primary keys. Such loops are reported as n-plus-one.' },
  inLoop,
  inStatement,
};
