import type { Condition, Join } from '../executions/binding.js';
import { type Execution, roundMs, waitsForAnswer } from '../executions/execution.js';
import { listAskedFor } from '../executions/keys.js';
import { remembered, total } from '../executions/lists.js';
import { isServed } from '../executions/scans.js';
import {
  columnsOf,
  coversPrimaryKey,
  coversUniqueKey,
  hasKnownKeys,
  isIndexed,
  type TableRef,
  typeOf,
} from '../executions/tables.js';
import { type FoundLoops, isRepeated, type Loop, type Waste } from '../loops/loop.js';
import { factsOf } from '../parent/column-facts.js';
import { TIER } from '../parent/relationship.js';
import type { Argument } from '../statements/statement.js';
import { causeName, describeColumns, linkName, queries, stepOf, timeOf } from './describe.js';
import { counted } from './figures.js';
import type { Form, Link, NestedStep, Step, Trait } from './finding.js';
import type { Batch, Description, Occurrence, Saving } from './rule.js';

/** Levels of nesting that the evidence shows, above and below a loop. */
const LEVELS = 6;

const parentTable = ({ keySources, association }: Loop) => keySources[0]?.table ?? association.table;
export const loadedTable = ({ first, association }: Loop) => first.binding.subject ?? association.table;

/**
 * Some ORMs follow a reference by looking the parent's own row up again and joining the target to it. The association
 * is then that join, and the lookup only its vehicle.
 */
function detourOf({ association, first: { binding } }: Loop): Link | undefined {
  const own = association.to[0]?.relation;
  if (association.direction !== 'same' || binding.origins.some((origin) => origin?.relation === own)) return undefined;
  const leadsToSubject = ({ source, target }: Join) =>
    Number([...source, ...target].some((it) => it.table === binding.subject));
  for (const { source, target } of binding.joins.toSorted((a, b) => leadsToSubject(b) - leadsToSubject(a))) {
    const [from, to] = source[0]?.relation === own ? [source, target] : [target, source];
    if (!from[0] || !to[0] || from[0].relation !== own || association.table === binding.subject) continue;
    return { from: [describeColumns(from[0].table, from)], to: describeColumns(to[0].table, to), basis: 'join' };
  }
  return undefined;
}

interface Names {
  readonly link: Link;
  readonly title: string;
  /** What a cause is made of, but for what the loop does. */
  readonly cause: string;
}

/** A list of key sources belongs to one association, and so to one pair of statements. */
const knownNames = new WeakMap<Loop['keySources'], Names>();

export function namesOf(loop: Loop): Names {
  return remembered(knownNames, loop.keySources, () => {
    const { keySources, association } = loop;
    const link = detourOf(loop) ?? {
      from: keySources.map(({ table, from }) => describeColumns(table, from)),
      to: describeColumns(association.table, association.to),
      basis: association.basis,
    };
    const from = keySources.map(({ table, from: columns }) => causeName(table, columns));
    const cause = `${loadedTable(loop).family} by ${causeName(association.table, association.to)} for ${from.sort().join(' ')}`;
    return { link, title: linkName(link), cause };
  });
}

/** The loop and the loops around it, outermost first. */
function ancestry(loop: Loop, include: (outer: Loop) => boolean): Loop[] {
  const loops = [loop];
  for (let { outer } = loop; outer && include(outer) && loops.length < LEVELS; outer = outer.outer)
    loops.unshift(outer);
  return loops;
}

function chainOf(loop: Loop): Step[] {
  const loops = ancestry(loop, isRepeated);
  return [stepOf((loops[0] ?? loop).parent.results), ...loops.map((it) => stepOf(it.executions, namesOf(it).link))];
}

function nestedOf({ nested }: Loop, levels: number): NestedStep[] {
  const shown = levels > 0 ? nested.filter(isRepeated).slice(0, LEVELS) : [];
  return shown.map((it) => ({ ...stepOf(it.executions, namesOf(it).link), nested: nestedOf(it, levels - 1) }));
}

/** Whether the tables on the way to this loop, or on from it, include one that is left and then returned to. */
function isInCycle(loop: Loop): boolean {
  if (!loop.outer && loop.nested.length === 0) return false;
  const returns = (it: Loop) => {
    const tables = ancestry(it, isRepeated).map((step) => parentTable(step).family);
    return tables.includes(loadedTable(it).family) && tables.at(-1) !== loadedTable(it).family;
  };
  return returns(loop) || loop.nested.filter(isRepeated).some(returns);
}

/** Whether no index serves a statement's way to a table: none of its conditions there, nor a join from another. */
export function scansFor([column]: readonly Condition[], { binding, shape }: Execution): boolean {
  if (!column || shape.kind === 'insert' || !hasKnownKeys(column.table)) return false;
  const { table, relation } = column;
  const elsewhere = binding.conditions.some((it) => it.relation !== relation && isIndexed(it.table, [it.column]));
  const joined = elsewhere ? binding.joins.flatMap(({ source, target }) => [...source, ...target]) : [];
  const columns = columnsOf([...binding.keyed, ...joined].filter((it) => it.relation === relation));
  return !coversUniqueKey(table, columns) && !isIndexed(table, columns) && !isServed(binding, relation);
}

/** A batch that happens to hold one key is still a batch. */
export const isLoneBatch = ({ executions, first, association }: Loop) =>
  executions.length === 1 && association.to.some(({ slots }) => typeof first.args[slots[0] ?? 0] === 'object');

/** Whether a statement only asks if there is a row: it tests that, or selects a constant, or one key of the first found. */
export function onlyProbes({ shape: { query, text }, binding: { origins, conditions }, args }: Execution): boolean {
  const given = query?.existence?.given;
  if (query?.existence && query.result !== 'groups') return !given || args[given.slot] === given.value;
  const [only] = origins;
  if (query?.result !== 'rows' || origins.length !== 1) return false;
  if (query.outputs[0]?.kind === 'expression') return query.outputs[0].constant === true;
  const isOwnKey = only !== undefined && coversPrimaryKey(only.table, [only.column]);
  const asked = conditions.some((it) => it.relation === only?.relation && it.column === only.column);
  return isOwnKey && !asked && /\b(?:limit|fetch first)\b/i.test(text) && !/\border by\b/i.test(text);
}

function traitsOf(loop: Loop, link: Link): Trait[] {
  const { association, executions, first } = loop;
  const columns = columnsOf(association.to);
  const reads = first.shape.kind === 'select';
  const traits: Trait[] = [];
  if (
    reads &&
    !onlyProbes(first) &&
    association.direction === 'to-many' &&
    coversUniqueKey(association.table, columns)
  ) {
    traits.push('inverse-one-to-one');
  }
  const readInTransaction = ancestry(loop, isRepeated).some(({ parent }) => parent.first.transaction !== 0);
  if (reads && readInTransaction && executions.every(({ transaction }) => transaction === 0))
    traits.push('after-commit');
  if (reads && isInCycle(loop)) traits.push('cycle');
  if (link.to.key === 'unindexed' && scansFor(association.to, first)) traits.push('unindexed');
  return traits;
}

/** The executions that ask for a key which an earlier one asked for. */
export function repeatsAmong(executions: readonly Execution[], key: readonly Condition[]): Execution[] {
  const seen = new Set<number>();
  return executions.filter((execution) => seen.size === seen.add(listAskedFor(execution, key)).size);
}

/** What is saved if one statement, as slow as the slowest, does the work; or none does, where all are `wasted`. */
export function savingOf(executions: readonly Execution[], wasted: readonly Execution[]): Saving {
  const kept = wasted === executions ? 0 : 1;
  const slowest = executions.reduce((most, { durationMs }) => Math.max(most, durationMs), 0);
  return {
    statements: executions.length - kept,
    roundTrips: Math.max(0, executions.filter(waitsForAnswer).length - kept),
    rows: total(wasted, ({ rows }) => rows),
    bytes: total(wasted, ({ bytes }) => bytes),
    timeMs: roundMs(total(executions, ({ durationMs }) => durationMs) - kept * slowest),
  };
}

/** Every placeholder whose value changes in the loop takes an array. A list that changes cannot. */
export function batchOf(
  table: TableRef,
  key: readonly Condition[],
  executions: readonly Execution[],
): Batch | undefined {
  const { args, binding, shape } = executions[0] as Execution;
  // Booleans, floats and JSON have no keys to compare. In a write they are likely to change.
  const changes = (slot: number) =>
    (shape.kind !== 'select' && Number.isNaN(args[slot])) ||
    executions.some((it) => String(it.args[slot]) !== String(args[slot]));
  const keySlots = key.flatMap((condition) => condition.slots);
  // Lists that are spelt out have different placeholders from one execution to the next.
  if (executions.some((it) => it.shape.id !== shape.id)) return undefined;
  const slots = [...args.keys()].filter((slot) => keySlots.includes(slot) || changes(slot));
  const isList = (arg: Argument | undefined) => typeof arg === 'object' && arg.length > 1;
  if (slots.some((slot) => executions.some((it) => isList(it.args[slot])))) return undefined;
  const typeAt = (slot: number) => {
    const condition = binding.conditions.find((it) => it.slots.includes(slot));
    const compared = binding.keyed.find((it) => it.comparison && it.slots.includes(slot));
    const ignoresCase = binding.filters.some(({ column, through }) => through && column === compared?.column);
    const type = ignoresCase ? 'text' : condition && typeOf(condition);
    // `$1 = ANY(column)` asks for one element.
    return (executions.every((it) => Number.isInteger(it.args[slot])) ? type?.replace(/\[]$/, '') : type) || undefined;
  };
  return {
    keys: slots.map((slot) => ({ parameter: slot + 1, type: typeAt(slot) })),
    unique: table.info !== undefined && binding.joins.length === 0 && coversUniqueKey(table, columnsOf(key)),
  };
}

export interface Judgement {
  readonly form: Form;
  readonly waste: Waste;
  /** Completes "then 40 queries ...". */
  readonly did: string;
  /** What would have been enough. */
  readonly instead: string;
  /** True if not even one of the executions was needed. */
  readonly needless?: boolean;
  readonly reason?: string;
  readonly loadedBy?: Execution;
}

function nextColumnOf({ steps = [] }: Loop): string | undefined {
  const [only, second] = new Set(steps.flatMap(({ from }) => columnsOf(from)));
  return second === undefined && !steps.some(({ holdsMany }) => holdsMany) ? only : undefined;
}

function describe(loop: Loop, found: FoundLoops, { did, instead, needless, reason, loadedBy }: Judgement): Description {
  const { association, executions, parent, distinct, first } = loop;
  const { name } = parentTable(loop);
  const parentRows = counted(
    total(parent.results, ({ rows }) => rows),
    `row of ${name}`,
    name,
  );
  const then = first.shape.kind === 'select' ? queries(executions.length) : counted(executions.length, 'statement');
  return {
    message: `${queries(parent.results.length)} returned ${parentRows}, then ${then} ${did}, ${timeOf(executions)}; ${instead}`,
    evidence: {
      chain: chainOf(loop),
      nested: nestedOf(loop, LEVELS),
      joins: [],
      ...(loadedBy && { loadedBy: stepOf([loadedBy]) }),
      repeats: executions.length - distinct,
      reasons: found.reasonsFor(loop).concat(reason ?? []),
    },
    root: ancestry(loop, isRepeated)[0]?.parent.first,
    walk: loop.walk !== undefined,
    next: nextColumnOf(loop),
    unmappable:
      loop.keySources[0]?.holdsMany ||
      (association.tier === TIER.valuesOnly && association.to.some((it) => factsOf(it).moment)),
    batch: needless ? undefined : batchOf(association.table, association.to, executions),
  };
}

/** An id stays what it was when only a bare `EXISTS`, any `count` and a lone constant had forms of their own. */
function deedOf({ shape: { kind, query }, binding }: Execution, form: Form): string {
  if (kind !== 'select') return form;
  if (query?.result === 'count') return 'count';
  const isRead = query?.result === 'rows' && (query.existence || !binding.origins[0]?.computed);
  return form === 'exists' && !isRead ? form : 'read';
}

/** The occurrence of a loop that a rule has judged, unless the loop is too unsure for that waste. */
export function loopOccurrence(loop: Loop, found: FoundLoops, judgement: Judgement): Occurrence | undefined {
  const { association, executions, parent, distinct, first } = loop;
  const { form, waste, needless } = judgement;
  const confidence = found.confidenceOf(loop, waste);
  if (!confidence) return undefined;
  const wasted = executions.length - (needless ? 0 : 1);
  const { link, title, cause } = namesOf(loop);
  const repeats = distinct === executions.length ? [] : repeatsAmong(executions, association.to);
  return {
    form,
    // One wasted statement never fails a build.
    confidence: wasted > 1 ? confidence : 'medium',
    // Not the rule: which one fits a loop can change with the data, while its cause stays the same.
    cause: `${deedOf(first, form)} ${cause}`,
    table: loadedTable(loop),
    title,
    traits: traitsOf(loop, link),
    links: [link],
    executions,
    parent: parent.first,
    origin: loop.origin,
    measure: executions.length,
    saved: savingOf(executions, needless ? executions : repeats),
    describe: () => describe(loop, found, judgement),
  };
}
