// The ways in which eager loading could change what the app reads or shows. An edit with a doubt is for review.
import type { StepFacts } from '../../cures/facts.js';
import type { Loop } from '../editor.js';
import { classNamedBy, resolved } from '../php/codebase.js';
import {
  argumentsOf,
  isVariable,
  linksAfter,
  METHOD_CALLS,
  methodAround,
  nameOf,
  stringOf,
} from '../php/expressions.js';
import { parameterOf, scopeOf } from '../php/variables.js';
import type { SyntaxNode } from '../syntax.js';
import { deliveryOf, otherUseOf, resultIn } from './queries.js';
import { type App, type Relation, tableOf } from './relations.js';
import type { Spot } from './spot.js';
import { isAction } from './uses/calls.js';
import type { DoubtKind } from './uses/flow.js';
import type { Uses } from './uses/follow.js';
import { EACH_BY_ITSELF, IGNORES_ORDER, WRITES } from './uses/methods.js';

/** A relation, with the statement that loaded it one parent at a time. */
export interface Lookup {
  readonly relation: Relation;
  readonly step: StepFacts;
}

const selectsAll = (sql: string) => /(?:^select|,|\.) ?\*/i.test(sql);

/** Why eager loading would give other rows. The statement also shows what global scopes and macros add. */
export function obstacleTo({ relation, step: { sql, clauses, link } }: Lookup): string | undefined {
  const keys = link?.to.columns ?? [];
  const isTally = clauses.counts || /^select exists\b/i.test(sql);
  const obstacles = [
    relation.obstacle,
    !isTally &&
      relation.many &&
      (clauses.limited || clauses.offset) &&
      'has a limit, which eager loading may apply to all parents together',
    !isTally &&
      !selectsAll(sql) &&
      !keys.every((it) => clauses.outputs.includes(it)) &&
      `does not select ${keys.join(' and ')}, by which eager loading gives each row to its parent`,
    (clauses.locks || !clauses.conditions.some(({ test }) => test === 'equals')) &&
      'has a lock or an OR that eager loading would not keep for each parent',
  ];
  return obstacles.find((it) => typeof it === 'string');
}

export function exposure({ doubt }: Uses, added: string, { code }: App): string | undefined {
  if (!doubt) return undefined;
  const at = code.placeOf(doubt.node);
  const sentences: Record<DoubtKind, string> = {
    shown: `The models are written out whole at ${at}, and their array or JSON will then hold ${added} for every row.`,
    asked: `The code at ${at} asks what is loaded, and will then find ${added}.`,
    changed: `The code at ${at} changes these models. What is loaded ahead will not show that, and parents may share one instance.`,
    lost: `The models are passed on at ${at}. Check that nothing there turns them into an array or JSON, which will then hold ${added}.`,
  };
  return sentences[doubt.kind];
}

/** A model that the function was given, or that another object holds, is seen by code that cannot be followed. */
export function ownership({ kind, holder, node }: Spot, app: App): string | undefined {
  if (kind === 'query' || kind === 'result' || deliveryOf(holder)) return undefined;
  const isBound = isVariable(holder) && parameterOf(holder) && isAction(scopeOf(holder), app);
  if (isBound || resultIn(holder, app)) return undefined;
  return `Other code holds the models of ${app.code.placeOf(node)} too. Check that it does not turn them into an array or JSON.`;
}

/** What else may happen to the query, on paths that the run did not take too. */
export function otherUses({ query, node }: Spot, app: App): string | undefined {
  const other = query && otherUseOf(query, node, app);
  return other && `${other.text} is also used at ${app.code.placeOf(other)}, and the hint stays on it.`;
}

/** Rows that were loaded ahead show no later write, neither to themselves nor to the key that refers to them. */
export function staleness({ written }: Loop, { node }: Spot, lookups: readonly Lookup[], app: App): string | undefined {
  const tables = lookups.flatMap(({ relation, step }) => [
    ...step.clauses.tables.map(({ name }) => name),
    relation.belongs ? tableOf(relation.owner, app) : undefined,
  ]);
  // The run may not have taken the branch that writes.
  const inSource = methodAround(node)
    .all(...METHOD_CALLS)
    .filter((it) => it.field('scope') && it.start > node.start)
    .filter((it) => [it, ...linksAfter(it)].some((link) => WRITES.test(nameOf(link))))
    .map((it) =>
      nameOf(it) === 'table' ? classNamedBy(argumentsOf(it)[0]) : tableOf(resolved(it.field('scope')), app),
    );
  const isOpen = lookups.some(({ relation }) => relation.target === undefined);
  const table = [...written, ...inSource].find((it) => it && (isOpen || tables.includes(it)));
  return table && `The same work writes to ${table}, and rows that are loaded ahead will not show that.`;
}

/** Whether what follows a read of a collection gives the same in any order. */
function ignoresOrder(read: SyntaxNode): boolean {
  if (/^(?:count|empty)$/.test(nameOf(read.parent?.parent?.parent)) && read.parent?.type === 'argument') return true;
  const links = linksAfter(read);
  const end = links.find((it) => !EACH_BY_ITSELF.test(nameOf(it)));
  if (!end) return false;
  const [key] = argumentsOf(end);
  // Rows that tie keep the order that they came in, unless they are equal values.
  const isOfValues = links.slice(0, links.indexOf(end)).some((it) => nameOf(it) === 'pluck');
  const sorts = /^sort(?:Desc)?$/.test(nameOf(end))
    ? isOfValues && !key
    : /^sortBy(?:Desc)?$/.test(nameOf(end)) && stringOf(key) === 'id';
  // A sort keeps the keys, which are the rows' earlier positions.
  return (
    IGNORES_ORDER.test(nameOf(end)) ||
    (sorts && /^(?:values|implode|join|first|last)$/.test(nameOf(linksAfter(end).find((it) => nameOf(it) !== 'pluck'))))
  );
}

/** Whether no two of one parent's rows can tie in the statement's order. */
function hasUniqueOrder({ uniqueKeys }: Loop, { relation, step: { clauses } }: Lookup, app: App): boolean {
  const table = tableOf(relation.target, app);
  const declared = stringOf(app.code.property(relation.target, 'primaryKey')?.field('default_value')) ?? 'id';
  const keys = [[declared], ...uniqueKeys.filter((it) => it.table === table).map(({ columns }) => columns)];
  const fixed = [...clauses.order, ...clauses.conditions.filter(({ test }) => test === 'equals')]
    .filter(({ qualifier }) => (qualifier ?? table) === table)
    .map(({ column }) => column);
  return keys.some((key) => key.every((column) => fixed.includes(column)));
}

/** One table's rows come in the order in which they are stored, for one key or for many. A sort's ties and a join's rows do not. */
export function reordering(loop: Loop, lookup: Lookup, reads: readonly SyntaxNode[], app: App): string | undefined {
  const {
    relation,
    step: { clauses, link },
  } = lookup;
  const { name, many, belongs, calls } = relation;
  const isUnique = link?.to.key === 'primary' || link?.to.key === 'unique' || link?.to.columns.join() === 'id';
  if (!many && (isUnique || calls.some((it) => /ofMany$/i.test(nameOf(it))))) return undefined;
  if (belongs) return `${name} refers to a column that is not unique, so eager loading may choose another row.`;
  if (hasUniqueOrder(loop, lookup, app)) return undefined;
  if (clauses.order.length === 0 && clauses.tables.length === 1) return undefined;
  if (many && reads.length > 0 && reads.every(ignoresOrder)) return undefined;
  return clauses.order.length === 0
    ? `${name} has no order, so its rows may then come in another one.`
    : `The order of ${name} includes no unique key, so rows that tie may change places.`;
}

/** A query that names its columns must have the key on every path, and not only on the one that ran. */
export function narrowing({ query, node, way }: Spot, { step: { link } }: Lookup): string | undefined {
  const selects = [
    ...(query?.calls.filter((it) => /^(?:add)?select/i.test(nameOf(it))) ?? []),
    ...(/^(?:get|all)$/.test(nameOf(node)) && argumentsOf(node).length > 0 ? [node] : []),
  ];
  const lists = selects
    .filter((it) => nameOf(it) === 'select' || it === node)
    .map((it) =>
      argumentsOf(it)
        .map(({ text }) => text)
        .join(),
    );
  const key = link?.from[0]?.columns.find((column) =>
    lists.some((it) => !it.includes('*') && !it.split(/\W+/).includes(column)),
  );
  return way.length === 0 && key ? `The query names its columns, which must always include ${key}.` : undefined;
}
