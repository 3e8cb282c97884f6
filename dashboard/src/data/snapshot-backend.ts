import type { PageSnapshot } from '../../../src/server/api-types.js';
import { narrows, selectBreakdown, selectLog, selectShapes, selectUnits } from '../../../src/views/queries.js';
import { selectRepeats } from '../../../src/why/repeat-list.js';
import type { Backend } from './backend.js';

export function snapshotBackend(snapshot: PageSnapshot): Backend {
  const details = new Map(snapshot.unitDetails.map((unit) => [unit.id, unit]));
  const recent = snapshot.units.items;
  const all = [...details.values(), ...recent.filter(({ id }) => !details.has(id))];
  const held = {
    units: details,
    shapes: new Set(snapshot.shapes.items.map(({ id }) => id)),
    routes: new Set(snapshot.routes.items.map(({ name }) => name)),
    tests: new Set(snapshot.tests.items.map(({ name }) => name)),
  };
  return {
    holds: (view, id) => held[view].has(id),
    savedAt: snapshot.createdAt,
    verdict: snapshot.verdict,
    report: async () => snapshot.report,
    code: async (id) => snapshot.code?.[id] ?? [],
    units: async (query) => selectUnits(narrows(query) ? all : recent, query),
    unit: async (id) => details.get(id),
    why: async (text) => snapshot.repeats && selectRepeats(snapshot.repeats, text),
    activity: async () => snapshot.activity,
    log: async (query) => selectLog(snapshot.log.items, query),
    shapes: async (query) => selectShapes(snapshot.shapes.items, query),
    breakdown: async (query) => selectBreakdown(snapshot[query.of].items, query),
  };
}
