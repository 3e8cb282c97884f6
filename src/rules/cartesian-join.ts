import type { Binding, Join } from '../analysis/binding.js';
import type { Execution } from '../analysis/execution.js';
import { identityInRow, rememberedRows } from '../analysis/keys.js';
import { columnsOf, coversUniqueKey } from '../analysis/tables.js';
import { counted, figure, total } from './describe.js';
import { fieldsFrom, joinOccurrence, sideOf } from './join-occurrence.js';
import type { Rule, Runs } from './rule.js';

const HIGH_RATIO = 3;

/** A join that leads, at once or further on, to many rows, and the result's fields from there. */
interface Branch {
  readonly join: Join;
  readonly fields: readonly number[];
}

interface Fork {
  readonly fields: readonly number[];
  readonly branches: readonly Branch[];
}

const targetOf = (join: Join) => sideOf(join.target).relation;

/** Each relation that two or more collections are loaded from. */
function forksOf(binding: Binding): Fork[] {
  // A relation hangs from the first one that it is joined to.
  const tree = binding.joins.filter(
    (join, at) => binding.joins.findIndex((it) => targetOf(it) === targetOf(join)) === at,
  );
  const from = (relation: number) => tree.filter(({ source }) => sideOf(source).relation === relation);
  const below = (join: Join): Join[] => [join, ...from(targetOf(join)).flatMap(below)];
  const isToMany = (join: Join) => {
    const columns = binding.joins
      .filter((it) => targetOf(it) === targetOf(join))
      .flatMap(({ target }) => columnsOf(target));
    return !coversUniqueKey(sideOf(join.target).table, columns);
  };
  return binding.tables.flatMap((_, relation) => {
    const branches = from(relation)
      .filter((join) => below(join).some(isToMany))
      .map((join) => ({ join, fields: fieldsFrom(binding, below(join).map(targetOf)) }))
      .filter(({ fields }) => fields.length > 0);
    const fields = fieldsFrom(binding, [relation]);
    return branches.length > 1 && fields.length > 0 ? [{ fields, branches }] : [];
  });
}

/** Compares a result with the parents and each collection loaded on their own. */
function measure(execution: Execution, { fields, branches }: Fork) {
  const rows = rememberedRows(execution);
  const parents = new Map<number, Set<number>[]>();
  for (let row = 0; row < rows; row++) {
    const parent = identityInRow(execution, row, fields);
    const members = parents.get(parent) ?? branches.map(() => new Set<number>());
    parents.set(parent, members);
    for (const [at, branch] of branches.entries()) members[at]?.add(identityInRow(execution, row, branch.fields));
  }
  const sizes = [...parents.values()].map((members) => members.map(({ size }) => size));
  const product = total(sizes, (each) => each.reduce((a, b) => a * b));
  const longest = total(sizes, (each) => Math.max(...each));
  const separate = parents.size + total(sizes, (each) => total(each, (size) => size));
  // Fewer rows than the product show a filter across the collections; more, that the fields tell no rows apart.
  const multiplied = product > longest && rows >= 0.9 * product;
  return { execution, multiplied, exact: rows <= product, rows, separate, parents: parents.size };
}

function inJoin(runs: Runs) {
  const { binding, shape } = runs[0];
  if (binding.joins.length < 2 || shape.query?.result !== 'rows') return undefined;
  for (const fork of forksOf(binding)) {
    const results = runs.map((run) => measure(run, fork)).filter(({ multiplied }) => multiplied);
    const [worst, ...others] = results.sort((a, b) => b.rows / b.separate - a.rows / a.separate);
    const [first] = fork.branches;
    if (!worst || !first) continue;
    const { table } = sideOf(first.join.source);
    const ratio = worst.rows / worst.separate;
    const names = fork.branches.map(({ join }) => sideOf(join.target).table.name).join(' and ');
    const parents = counted(worst.parents, `row of ${table.name}`, table.name);
    return joinOccurrence([worst.execution, ...others.map(({ execution }) => execution)], {
      form: 'cartesian',
      confidence: ratio >= HIGH_RATIO && worst.exact ? 'high' : 'medium',
      table,
      joins: fork.branches.map(({ join }) => join),
      message: `joining ${names} at once returned ${counted(worst.rows, 'row')} for ${parents}; separate loads would return ${figure(worst.separate)}`,
      measure: ratio,
      surplusRows: total(results, ({ rows, separate }) => Math.max(0, rows - separate)),
      reasons: [`Each row of ${table.name} came back once for every combination of its ${names}.`],
    });
  }
  return undefined;
}

export const cartesianJoin: Rule = {
  id: 'cartesian-join',
  withoutCatalog: { state: 'limited', reason: 'It tells collections from the rows alone.' },
  inJoin,
};
