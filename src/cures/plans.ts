// Decides what a finding's cure may say. Code is asked for only where it keeps all that the loop's statement has.
import type { Form, Link } from '../rules/finding.js';
import { clausesOf } from './clauses.js';
import { type Cookbook, canJoin, type Keyed, type Load, type Suggestion } from './cookbook.js';
import { dataLoader, IN_RESOLVER } from './data-loader.js';
import type { FindingFacts, Stage } from './finding-facts.js';
import type { Hop, Naming } from './naming.js';
import { cross, type Extra, extrasOf, findsOne, isUnique, loadOf, picksAmongJoined } from './paths.js';
import {
  BY_CLOCK,
  IDENTICAL,
  keep,
  keepInWrite,
  OUTER_FIRST,
  PRELOADED,
  READ_AGAIN,
  SCOPED,
  SKIPS_CALLBACKS,
  SUMMARIES,
  UNMAPPED,
  UNORDERED,
  WALK,
} from './summaries.js';

export interface Plan {
  readonly suggestions: readonly Suggestion[];
  /** Stands in place of the form's summary. */
  readonly summary?: string;
  readonly remark?: string;
  /** What the reader must keep, where no code could. */
  readonly warning?: string;
  /** The association that the finding is about. */
  readonly hop?: Hop;
  /** What the suggestions load, if they are the cookbook's `preload` of it. */
  readonly load?: Load;
}

interface Case {
  readonly finding: FindingFacts;
  readonly book: Cookbook;
  readonly naming: Naming;
  /** The wasteful statement, and its link. */
  readonly stage: Stage;
  readonly link: Link;
}

const listOf = (suggestion: Suggestion | undefined) => (suggestion ? [suggestion] : []);

/** The loop's rows as one class and one column give them, if they do. */
function keyedOf({ naming, stage, link }: Case): Keyed | undefined {
  const [column, second] = link.to.columns;
  const entity = naming.entity(stage);
  const direct = link.basis !== 'join' && (entity.table === link.to.table || stage.table === link.to.table);
  const field = column && !second && direct ? entity.field(column) : undefined;
  return column && field && !(naming.mapped && entity.guessed) ? { entity, column, field } : undefined;
}

function byKeys(it: Case, summary?: string): Plan {
  const { stage, link, book } = it;
  const clauses = clausesOf(stage.sql);
  const extras = extrasOf(clauses, link.to.columns, isUnique(link) && !picksAmongJoined(clauses, link), book);
  // A join may leave rows out, and an expression is no attribute.
  const rows = clauses.outputs.includes('') || !readsOneClass(it) ? undefined : keyedOf(it);
  if (extras.length === 0) return { suggestions: listOf(rows && book.fetch(rows)), summary };
  const warning = keep(extras);
  const widened = rows && canWiden(it, rows, extras) ? book.widen?.(rows) : undefined;
  return { suggestions: listOf(widened), summary, warning, remark: widened && warning };
}

/** Whether the loop's own query gives each key the same rows once it asks for all keys. */
function canWiden({ finding, stage }: Case, rows: Keyed, extras: readonly Extra[]): boolean {
  const { conditions, tables } = clausesOf(stage.sql);
  return (
    finding.onlyKeyVaries === true &&
    tables.length === 1 &&
    conditions.some(({ test, column }) => test === 'equals' && column === rows.column) &&
    extras.every((extra) => extra === 'conditions' || extra === 'order')
  );
}

/** A query builder's rows are plain data, so the cure is one query for all keys. Some can load a relation too. */
function byBuilder(it: Case, parent: Stage): Plan {
  const plan = byKeys(it, SUMMARIES['no-lineage']);
  const { suggestions } = plan.suggestions.length > 0 ? lookup(it, parent) : plan;
  return { ...plan, suggestions: [...plan.suggestions, ...suggestions] };
}

/** Puts a DataLoader first. Where it could not keep all that the statement has, it is advised in words. */
function forResolver(it: Case, plan: Plan): Plan {
  const { suggestions, warning } = byKeys(it);
  const rows = suggestions.length > 0 && !warning ? keyedOf(it) : undefined;
  const loader = rows && dataLoader(it.book, rows, !findsOne(it.link));
  if (!loader) return { ...plan, summary: IN_RESOLVER };
  // Without `load`, the first suggestion is not taken for a preload.
  const { hop, load } = plan;
  return { hop, summary: IN_RESOLVER, suggestions: [loader, ...(load ? plan.suggestions : [])] };
}

/** A class that inherits has a table for each of its ancestors, which the key's joins tie together. */
function readsOneClass({ stage, naming }: Case): boolean {
  const { type } = naming.entity(stage);
  return clausesOf(stage.sql).tables.every(({ name }) => naming.entity({ ...stage, table: name }).type === type);
}

function write(it: Case): Plan {
  const { finding, book, stage, link, naming } = it;
  const clauses = clausesOf(stage.sql);
  const words = { suggestions: [], warning: keepInWrite(clauses) };
  if (!clauses.stored || clauses.tables.length !== 1 || clauses.reshaped) return words;
  const entity = naming.entity(stage);
  if (naming.mapped && entity.guessed) return words;
  const coded = (suggestion?: Suggestion) =>
    suggestion
      ? { suggestions: [suggestion], remark: suggestion.keepsCallbacks || book.widen ? undefined : SKIPS_CALLBACKS }
      : words;
  if (finding.form === 'insert') return coded(book.insert?.(entity));
  const rows = keyedOf(it);
  const [condition, other] = clauses.conditions;
  // A path through an association or an embedded value may not be one that a bulk write can take.
  const isPath = rows?.field.includes('.') && !book.writesByAssociation;
  if (!rows || isPath || other || condition?.test !== 'equals' || condition.column !== rows.column) return words;
  if (finding.form === 'delete') return coded(finding.onlyKeyVaries ? book.delete?.(rows) : undefined);
  const fields = clauses.stored.flatMap((column) => entity.field(column) ?? []);
  if (fields.length < clauses.stored.length || fields.some((field) => field.includes('.'))) return words;
  if (finding.onlyKeyVaries) return coded(book.update?.(rows, fields));
  const byPrimaryKey = link.to.key === 'primary' && !clauses.stored.includes(rows.column);
  return coded(byPrimaryKey ? book.updateEach?.(entity, fields) : undefined);
}

function cartesian({ finding, book, naming, stage }: Case): Plan {
  const query = clausesOf(stage.sql);
  const paths = finding.links.map(({ from: [from], to }) => {
    const hops = from ? naming.hops(stage, from, to, { sql: '', table: to.table }, true) : [];
    return hops.map((hop) => ({ ...hop, order: [], joinable: false }));
  });
  const hop = paths[0]?.at(-1);
  const root = naming.entity(stage);
  // A condition on a joined table chooses among its rows too, which a query of their own would not.
  const filtersJoined = query.conditions.some(
    (it) => !book.implies?.(it) && (it.test === 'other' || it.qualifier !== query.tables[0]?.alias),
  );
  if (paths.some((path) => path.length === 0) || filtersJoined || query.locks) return { suggestions: [], hop };
  return { suggestions: book.split?.({ root, query, at: finding.rootSource, paths }) ?? [], hop };
}

function reload(it: Case, parent: Stage): Plan {
  const { finding, book, naming, stage, link } = it;
  const [loop, first] = [clausesOf(stage.sql), clausesOf(parent.sql)];
  const lacksNothing = loop.outputs.every((column) => column !== '' && first.outputs.includes(column));
  const plain = byKeys(it, lacksNothing ? READ_AGAIN : undefined);
  const entity = naming.entity(stage);
  const missing = loop.outputs
    .filter((column) => !first.outputs.includes(column))
    .map((column) => entity.field(column));
  // A query for the keys alone has no instances to fill.
  if (plain.warning || first.outputs.length <= link.to.columns.length || missing.includes(undefined)) return plain;
  // An ORM fetches what was deferred and no more, or all that has expired. Anything else is the app's own query.
  const wanted = loop.outputs.filter((column) => !link.to.columns.includes(column));
  if (missing.length > 0 && missing.length < wanted.length) return plain;
  const suggestions = book.reload?.(loadOf(finding, [], naming, book, false), missing as string[]) ?? [];
  return suggestions.length > 0 ? { suggestions, summary: plain.summary && (book.readAgain ?? plain.summary) } : plain;
}

function lookup(it: Case, parent: Stage): Plan {
  const { finding, book, naming, stage, link } = it;
  const { form } = finding;
  const tallies = form === 'count' || form === 'exists';
  const clauses = clausesOf(stage.sql);
  const crossing = cross(parent, stage, link, form === 'collection' || tallies, naming, book);
  const { paths } = crossing;
  const hop = paths[0]?.at(-1);
  // Whether there is a row depends on no order or limit, unless an offset skips some.
  const asksForAny = form === 'exists' && (!clauses.offset || book.alwaysOffsets);
  const matters = (extra: Extra) => !asksForAny || (extra !== 'limit' && extra !== 'order');
  if (crossing.lost.some(matters))
    return {
      suggestions: [],
      hop,
      warning: keep(crossing.extras.filter(matters)),
      remark: hop?.many && book.keepsOrder?.(hop) !== false ? book.narrowing : undefined,
    };
  const remark = crossing.scoped ? SCOPED : undefined;
  if (tallies) {
    // This code replaces the loop, so conditions that may be the loop's own would be lost.
    if (crossing.scoped && extrasOf(clauses, hop?.keyColumns ?? [], true, book).length > 0)
      return { suggestions: [], hop, warning: keep(['conditions']) };
    if (form === 'count' ? !clauses.counts : clauses.outputs.length > 1) return { suggestions: [], hop };
    const load = hop?.many && paths.length === 1 ? loadOf(finding, paths, naming, book) : undefined;
    const plain = extrasOf(clauses, link.to.columns, true, book).length === 0 && readsOneClass(it);
    return { suggestions: book.tally(form, load, plain ? keyedOf(it) : undefined), hop };
  }
  const unmapped = book.mapsOnUse ? SUMMARIES['no-lineage'] : UNMAPPED;
  if (!hop) return byKeys(it, form === 'to-one' || form === 'collection' ? unmapped : undefined);
  if (form === 'key-only') return keyAttribute(it, hop);
  const load = loadOf(finding, paths, naming, book);
  // With a few rows to each query, a preload by a query of its own saves nothing.
  if (load.repeated && load.query.limited && !load.paths.every((path) => canJoin(load, path)))
    return { suggestions: [], hop, remark: OUTER_FIRST };
  const unordered = hop.through && hop.many && clauses.order.length === 0 ? UNORDERED : undefined;
  const remarks = [remark ?? unordered, load.query.listed && !book.always && PRELOADED];
  return { suggestions: book.preload(load), hop, load, remark: remarks.filter(Boolean).join(' ') };
}

function keyAttribute({ book, link }: Case, hop: Hop | undefined): Plan {
  const [from, second] = link.from[0]?.columns ?? [];
  const [key, targetKey] = [hop?.owner.field(from ?? ''), hop?.target.field(link.to.columns[0] ?? '')];
  // Where the column is mapped as the association itself, there is no attribute to read.
  const readable = hop && key && targetKey && !second && key !== hop.name;
  return { suggestions: listOf(readable ? book.keyAttribute?.(hop, key, targetKey) : undefined), hop };
}

const LOADS_ROWS: readonly Form[] = [
  'to-one',
  'collection',
  'natural-key-lookup',
  'already-loaded',
  'same-row',
  'no-lineage',
];

function readPlan(it: Case, parent: Stage | undefined): Plan {
  const { form } = it.finding;
  if (!parent || it.link.from.length === 0) return byKeys(it);
  if (form === 'reload') return reload(it, parent);
  return it.book.widen && LOADS_ROWS.includes(form) ? byBuilder(it, parent) : lookup(it, parent);
}

export function planFor(finding: FindingFacts, book: Cookbook, naming: Naming): Plan {
  const { form, chain, links } = finding;
  const [link, stage, parent] = [links[0], chain.at(-1), chain.at(-2)];
  if (!link || !stage) return { suggestions: [] };
  const it = { finding, book, naming, stage, link };
  if (form === 'insert' || form === 'update' || form === 'delete') return write(it);
  // Where the parent has only a key to give, the statement seems to be about one of its collections.
  if (form === 'cartesian') return cartesian({ ...it, stage: { ...stage, table: finding.table } });
  if (form === 'natural-key-join' || form === 'key-only-join') {
    const [from] = link.from;
    const hop =
      from &&
      naming.hops({ ...stage, table: from.table }, from, link.to, { sql: '', table: link.to.table }, false).at(-1);
    return form === 'key-only-join' ? keyAttribute(it, hop) : { suggestions: [], hop };
  }
  if (finding.walk) return { suggestions: [], summary: WALK };
  if (finding.identical) return { suggestions: [], summary: IDENTICAL };
  if (finding.byClock) return { suggestions: [], summary: BY_CLOCK };
  if (finding.unmappable) return byKeys(it, SUMMARIES['no-lineage']);
  const plan = readPlan(it, parent);
  return finding.inResolver && book.keyOfRow && LOADS_ROWS.includes(form) ? forResolver(it, plan) : plan;
}
