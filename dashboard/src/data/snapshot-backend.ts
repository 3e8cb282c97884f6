import type { Page, PageQuery } from '../../../src/findings/source.js';
import type { PageSnapshot } from '../../../src/server/api-types.js';
import type { Backend } from './backend.js';

const page = <Item>(items: readonly Item[], { offset, limit }: PageQuery): Page<Item> => ({
  total: items.length,
  items: items.slice(offset, offset + limit),
});

const holds = (search: string | undefined, texts: readonly unknown[]) =>
  !search || texts.some((text) => `${text ?? ''}`.toLowerCase().includes(search.toLowerCase()));

export const snapshotBackend = (snapshot: PageSnapshot): Backend => ({
  savedAt: snapshot.createdAt,
  verdict: snapshot.verdict,
  report: async () => snapshot.report,
  units: async (query) => page(snapshot.units.items, query),
  unit: async (id) => snapshot.unitDetails.find((unit) => unit.id === id),
  activity: async () => snapshot.activity,
  async log(query) {
    const entries = snapshot.log.items.filter(({ sql, shapeId, route, trace, error, values = [] }) =>
      holds(query.search, [sql, shapeId, route, trace, error?.code, error?.message, ...values]),
    );
    return page(entries, query);
  },
  async shapes(query) {
    const shapes = snapshot.shapes.items.filter(({ sql, id }) => holds(query.search, [sql, id]));
    shapes.sort((a, b) => b[query.sort] - a[query.sort]);
    return page(shapes, query);
  },
});
