import type { Binding, Join } from '../executions/binding.js';
import type { Execution } from '../executions/execution.js';
import { identityInRow, rememberedRows } from '../executions/keys.js';
import { remembered, total } from '../executions/lists.js';
import { columnsOf, coversUniqueKey, type TableColumn } from '../executions/tables.js';
import { counted, figure } from './figures.js';
import { fieldsFrom, joinOccurrence, reversed, sideOf } from './join-occurrence.js';
import type { Rule, Runs } from './rule.js';

const HIGH_RATIO = 3;

/** A join that leads, at once or further on, to many rows, and the result's fields from there. */
interface JoinBranch {
  readonly join: Join;
  readonly fields: readonly number[];
}

interface Fork {
  /** The result's fields that tell the parent's rows apart. */
  readonly fields: readonly number[];
  readonly branches: readonly JoinBranch[];
  /** True if one branch is what the statement starts from, as in books with their author's awards. */
  readonly backwards: boolean;
}

const sourceOf = (join: Join) => sideOf(join.source).relation;
const targetOf = (join: Join) => sideOf(join.target).relation;

const sameColumns = (a: readonly TableColumn[], b: readonly TableColumn[]) =>
  sideOf(a).relation === sideOf(b).relation && columnsOf(a).join() === columnsOf(b).join();

/** The joins as a tree that hangs from `root`, each pointing away from it. */
function treeFrom(root: number, { joins }: Binding): Join[] {
  const tree: Join[] = [];
  const reached = [root];
  for (const relation of reached) {
    for (const join of [...joins, ...joins.map(reversed)]) {
      if (sourceOf(join) !== relation || reached.includes(targetOf(join))) continue;
      // `b.a_id = a.id AND c.a_id = b.a_id` joins c to a.
      const source = tree.find(({ target }) => sameColumns(target, join.source))?.source ?? join.source;
      tree.push({ source, target: join.target });
      reached.push(targetOf(join));
    }
  }
  return tree;
}

function findForks(binding: Binding): Fork[] {
  const root = binding.origins.find((origin) => origin && !origin.computed)?.relation ?? 0;
  return binding.tables.flatMap((_, relation) => {
    const tree = treeFrom(relation, binding);
    const from = (parent: number) => tree.filter((join) => sourceOf(join) === parent);
    const below = (join: Join): Join[] => [join, ...from(targetOf(join)).flatMap(below)];
    const isToMany = ({ target }: Join) => !coversUniqueKey(sideOf(target).table, columnsOf(target));
    const leadsToRoot = (join: Join) => below(join).some((it) => targetOf(it) === root);
    const branches = from(relation)
      .filter((join) => (leadsToRoot(join) ? isToMany(join) : below(join).some(isToMany)))
      .map((join) => ({ join, fields: fieldsFrom(binding, below(join).map(targetOf)) }))
      .filter(({ fields }) => fields.length > 0);
    const own = fieldsFrom(binding, [relation]);
    // With none of the parent's columns selected, a collection's reference to it will do.
    const references = binding.origins.flatMap((origin, field) =>
      branches[0]?.join.target.some((place) => place.relation === origin?.relation && place.column === origin.column)
        ? field
        : [],
    );
    const fields = own.length > 0 ? own : references;
    const forwards = branches.filter(({ join }) => relation === 0 || !leadsToRoot(join));
    if (fields.length === 0 || branches.length < 2) return [];
    return [
      forwards.length > 1 ? { fields, branches: forwards, backwards: false } : { fields, branches, backwards: true },
    ];
  });
}

const knownForks = new WeakMap<Binding, Fork[]>();

/** Each relation that two or more collections are loaded from, the plain cases first. */
const forksOf = (binding: Binding) =>
  remembered(knownForks, binding, () => findForks(binding).sort((a, b) => Number(a.backwards) - Number(b.backwards)));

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
  const multiplied = product > longest && rows >= 0.9 * product && rows > separate;
  return { execution, multiplied, exact: rows <= product, rows, separate, parents: parents.size };
}

function inStatement(runs: Runs) {
  const { binding, shape } = runs[0];
  if (shape.kind !== 'select' || binding.joins.length < 2 || shape.query?.result !== 'rows') return undefined;
  for (const fork of forksOf(binding)) {
    const results = runs.map((run) => measure(run, fork)).filter(({ multiplied }) => multiplied);
    const [worst, ...others] = results.sort((a, b) => b.rows / b.separate - a.rows / a.separate);
    const [first] = fork.branches;
    if (!worst || !first || (fork.backwards && worst.rows < HIGH_RATIO * worst.separate)) continue;
    const { table } = sideOf(first.join.source);
    const ratio = worst.rows / worst.separate;
    const names = fork.branches.map(({ join }) => sideOf(join.target).table.name).join(' and ');
    const parents = counted(worst.parents, `row of ${table.name}`, table.name);
    return joinOccurrence([worst.execution, ...others.map(({ execution }) => execution)], {
      form: 'cartesian',
      confidence: ratio >= HIGH_RATIO && worst.exact && !fork.backwards ? 'high' : 'medium',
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
  precedence: 40,
  purpose: 'To-many joins that multiply each other’s rows',
  withoutCatalog: { state: 'limited', reason: 'It tells collections from the rows alone.' },
  inStatement,
};
