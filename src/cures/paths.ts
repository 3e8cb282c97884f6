// Which associations a loop follows, and whether loading them ahead would give it the same rows.
import type { Link } from '../rules/finding.js';
import { type Clauses, clausesOf } from './clauses.js';
import type { Cookbook, Leg, Load, Path } from './cookbook.js';
import type { FindingFacts, Stage } from './finding-facts.js';
import type { Hop, Naming } from './naming.js';

/** What a statement has besides its key, as a sentence names it. */
export type Extra = 'conditions' | 'order' | 'limit' | 'lock' | 'grouping';

export const isUnique = ({ to }: Link) => to.key === 'primary' || to.key === 'unique';

/** Where the keys are unknown, a column named `id` is taken for the primary key. */
export const findsOne = (link: Link) =>
  isUnique(link) || (link.to.key === 'unknown' && link.to.columns.join() === 'id');

/** One row may be joined to many, of which the order and the limit then choose some. */
export const picksAmongJoined = ({ limited, order, tables }: Clauses, { to }: Link) =>
  limited && order.some(({ qualifier }) => tables.some(({ name, alias }) => alias === qualifier && name !== to.table));

/** `single` says that order and limit cannot matter, as for a lookup of one row or a question of existence. */
export function extrasOf(clauses: Clauses, keyColumns: readonly string[], single: boolean, book: Cookbook): Extra[] {
  const wanted = new Set(keyColumns);
  const others = clauses.conditions.filter(
    (condition) =>
      !(condition.test === 'equals' && wanted.delete(condition.column ?? '')) && !book.implies?.(condition),
  );
  const found: [Extra, boolean][] = [
    ['conditions', others.length > 0],
    ['order', !single && clauses.order.length > 0],
    ['limit', !single && (clauses.limited || (clauses.offset && !book.alwaysOffsets))],
    ['lock', clauses.locks],
    ['grouping', !single && clauses.reshaped],
  ];
  return found.flatMap(([extra, has]) => (has ? extra : []));
}

function orderOf({ order, tables }: Clauses, { target }: Hop): Leg['order'] | undefined {
  const fields = order.flatMap(({ column, qualifier, descending }) => {
    const own =
      qualifier === undefined || tables.some(({ name, alias }) => alias === qualifier && target.tables.includes(name));
    const field = column && own ? target.field(column) : undefined;
    return field ? { field, descending } : [];
  });
  if (fields.length < order.length) return undefined;
  const spelt = fields.map(({ field, descending }) => (descending ? `-${field}` : field));
  return spelt.join() === target.order?.join() ? [] : fields;
}

/** One link of a chain, in the ORM's terms. */
export interface Crossing {
  /** One for each column that fed the link. None if the mapping has no association for one of them. */
  readonly paths: readonly Path[];
  /** All that the statement has besides its key. A cure in words must name each, even one that code could keep. */
  readonly extras: readonly Extra[];
  /** Those that loading the paths would lose. */
  readonly lost: readonly Extra[];
  /** True if the statement has conditions or an order, which are taken for the association's own. */
  readonly scoped: boolean;
}

export function cross(
  parent: Stage,
  child: Stage,
  link: Link,
  many: boolean,
  naming: Naming,
  book: Cookbook,
): Crossing {
  const clauses = clausesOf(child.sql);
  const ways = link.from.map((from) => naming.hops(parent, from, link.to, child, many));
  const hop = ways[0]?.at(-1);
  // A detour looks the parent's own row up again, by whichever column.
  const detour = link.basis === 'join' ? clauses.conditions.slice(0, 1).map(({ column = '' }) => column) : [];
  const own =
    hop && !hop.generic && !(findsOne(link) && link.to.columns.length === 1) ? hop.keyColumns : link.to.columns;
  const single =
    (findsOne(link) && !picksAmongJoined(clauses, link)) ||
    (hop !== undefined && !hop.guessed && !hop.many && clauses.order.length === 0);
  const order = hop && !single && book.keepsOrder?.(hop) ? orderOf(clauses, hop) : undefined;
  const subclass = hop?.target.inherits && book.discriminator ? [book.discriminator] : [];
  const all = extrasOf(clauses, [...(detour.length > 0 ? detour : own), ...subclass], single, book);
  const extras = all.filter((extra) => !(order && extra === 'order'));
  const siftsItself = hop !== undefined && book.siftsLoaded?.(hop);
  const byKey = clauses.conditions.some(({ test, column = '' }) => test === 'equals' && own.includes(column));
  const lost = extras.filter(
    (extra) => !(byKey && (hop?.scoped || siftsItself) && (extra === 'conditions' || extra === 'order')),
  );
  const onKey = link.to.key === 'primary' || link.from.every(({ key }) => key === 'primary');
  const joinable = onKey && link.basis !== 'name' && link.basis !== 'order';
  const legs = (hops: readonly Hop[]) =>
    hops.map((it, at): Leg => {
      const isLast = at === hops.length - 1;
      return {
        ...it,
        order: (isLast && order) || [],
        joinable: !it.generic && (joinable || !isLast),
        sifted: isLast && lost.length < extras.length,
      };
    });
  return {
    paths: ways.some((hops) => hops.length === 0) ? [] : ways.map(legs),
    extras: all,
    lost,
    scoped: lost.length < extras.length && !siftsItself,
  };
}

/** One path and then another, if the second can be hung on the end of the first. */
function joined(before: Path, [first, ...rest]: Path): Path | undefined {
  const last = before.at(-1);
  if (!first || !last || last.generic || last.target.table !== first.owner.table) return undefined;
  if (!last.downcast) return [...before, first, ...rest];
  // What a subclass inherits is loaded with the base class.
  return first.declaredBy === last.owner.type
    ? [...before.slice(0, -1), { ...first, owner: last.owner }, ...rest]
    : undefined;
}

/** Lengthens the paths of a chain's last link towards its first statement, for as long as a preload can do the work. */
export function loadOf(
  finding: FindingFacts,
  last: readonly Path[],
  naming: Naming,
  book: Cookbook,
  nested = true,
): Load {
  const { chain, rootSource, parentSource } = finding;
  let [paths, top] = [last, chain.length - 2];
  for (; nested && top > 0; top--) {
    const [parent, child] = [chain[top - 1], chain[top]];
    if (!parent || !child?.link) break;
    const outer = cross(parent, child, child.link, !findsOne(child.link), naming, book);
    const longer = outer.paths.flatMap((before) => paths.map((after) => joined(before, after)));
    if (longer.length === 0 || outer.lost.length > 0 || longer.includes(undefined)) break;
    paths = longer as Path[];
  }
  const stage = chain[Math.max(top, 0)] ?? { sql: '', table: finding.table };
  return {
    root: paths[0]?.[0]?.owner ?? naming.entity(stage),
    query: clausesOf(stage.sql),
    step: Math.max(top, 0),
    repeated: top > 0,
    at: top === chain.length - 2 ? parentSource : top <= 0 ? rootSource : undefined,
    paths,
  };
}
