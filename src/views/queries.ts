// How the views are searched, sorted and paged. An HTML report does the same in the browser, so this imports only types.
import type {
  BreakdownQuery,
  LogEntry,
  LogQuery,
  Page,
  PageQuery,
  ShapeQuery,
  ShapeSummary,
  Subtotal,
  UnitQuery,
  UnitSummary,
} from './views.js';

export const pageFrom = <Item>(items: readonly Item[], { offset, limit }: PageQuery): Page<Item> => ({
  total: items.length,
  items: items.slice(offset, offset + limit),
});

/** A page of the items that began no later than `until`. */
function pageUntil<Item>(
  all: readonly Item[],
  query: LogQuery | UnitQuery,
  timeOf: (item: Item) => number,
): Page<Item> {
  const { until = Number.POSITIVE_INFINITY } = query;
  const items = all.filter((item) => timeOf(item) <= until);
  return { ...pageFrom(items, query), latest: items.length > 0 ? Math.max(...items.map(timeOf)) : undefined };
}

/** Case, spacing, and the quotes around names and numbers depend on the ORM, so a search overlooks them. */
const plain = (text: string) => text.toLowerCase().replace(/\s+|"|'(?=[\d-])|(?<=\d)'/g, '');

/** So that `WHERE id = 7` finds an ORM's `WHERE "book"."id" = 7`. */
const withoutTables = (sql: string) => sql.replace(/(?:"[^"]{1,63}"|\b[a-z_]\w{0,62})\./gi, '');

const holds = (search: string | undefined, texts: () => readonly unknown[]) =>
  !search || plain(texts().join('\0')).includes(plain(search));

const fits = (wanted: string | undefined, actual: string | undefined) => !wanted || wanted === actual;

/** A query that narrows the list also reaches the older units that are kept as examples. */
export const narrows = ({ search, route, test, finding }: UnitQuery): boolean => !!(search || route || test || finding);

export function selectUnits(units: readonly UnitSummary[], query: UnitQuery): Page<UnitSummary> {
  const chosen = units.filter(
    ({ label, route, scope, testFile, findings }) =>
      fits(query.route, route) &&
      fits(query.test, scope) &&
      fits(query.file, testFile) &&
      (!query.finding || findings.some(({ id }) => id === query.finding)) &&
      holds(query.search, () => [label, scope, testFile]),
  );
  const { sort = 'start' } = query;
  chosen.sort((a, b) => b[sort] - a[sort]);
  return pageUntil(chosen, query, ({ start }) => start);
}

export function selectLog(entries: readonly LogEntry[], query: LogQuery): Page<LogEntry> {
  const chosen = entries.filter(
    ({ id, sql, sent, shapeId, values = [], route, test, trace, source, error, unitId, findingId, placeId }) =>
      fits(query.id, id) &&
      fits(query.unit, unitId) &&
      (fits(query.finding, findingId) || fits(query.finding, placeId)) &&
      holds(query.search, () => [
        ...[sql, shapeId, route, test, trace, source && `${source.file}:${source.line}`, error?.code, error?.message],
        ...[sent, sent && withoutTables(sent), ...values],
      ]),
  );
  return pageUntil(chosen, query, ({ time }) => time);
}

export function selectShapes(shapes: readonly ShapeSummary[], query: ShapeQuery): Page<ShapeSummary> {
  const chosen = shapes.filter(({ sql, id }) => holds(query.search, () => [sql, id]));
  return pageFrom(
    chosen.sort((a, b) => b[query.sort] - a[query.sort]),
    query,
  );
}

/** The share of its database time that is wasted, from 0 to 1. */
export const shareWasted = ({ wastedMs, timeMs }: Subtotal): number =>
  timeMs > 0 ? Math.min(1, wastedMs / timeMs) : 0;

/** Each with that one finding or place alone. Once the app's code has run a loop, what fixtures add is not that finding. */
function having(breakdown: readonly Subtotal[], wanted: string): Subtotal[] {
  const ofApp = breakdown.some(({ findings }) => findings.some(({ id, byApp }) => id === wanted && byApp));
  return breakdown.flatMap((subtotal) =>
    subtotal.findings.flatMap((finding) => {
      const place = finding.places.find(({ id }) => id === wanted);
      if (!place && (finding.id !== wanted || finding.byApp !== ofApp)) return [];
      const own = place ? { ...finding, ...place, id: finding.id, places: [place] } : finding;
      return { ...subtotal, findings: [own], wastedMs: own.timeMs, wastedStatements: own.statements };
    }),
  );
}

export function selectBreakdown(breakdown: readonly Subtotal[], query: BreakdownQuery): Page<Subtotal> {
  const { sort, finding } = query;
  const chosen = (finding ? having(breakdown, finding) : breakdown).filter(
    ({ name, file }) => fits(query.name, name) && fits(query.file, file) && holds(query.search, () => [name, file]),
  );
  const figure = (subtotal: Subtotal) => (sort === 'share' ? shareWasted(subtotal) : subtotal[sort]);
  return pageFrom(
    chosen.sort((a, b) => figure(b) - figure(a) || b.timeMs - a.timeMs),
    query,
  );
}
