import { excerptOf } from '../views/kept-units.js';
import { RECENT_STATEMENTS, RECENT_UNITS } from '../views/limits.js';
import type { ReportViews, UnitDetail } from '../views/views.js';
import type { PageSnapshot } from './api-types.js';

const MAX_SHAPES = 2000;
const MAX_SUBTOTALS = 10_000;
/** Once the waterfalls take this many characters, a finding's is cut down to that finding, and others are left out. */
const MAX_WATERFALLS_SIZE = 6_000_000;

/** Copies as much of the views as fits a file that a browser opens quickly. */
export async function takeSnapshot(views: ReportViews): Promise<PageSnapshot> {
  const breakdown = (of: 'routes' | 'tests') =>
    views.breakdown({ of, offset: 0, limit: MAX_SUBTOTALS, sort: 'wastedMs' });
  const [report, units, log, shapes, routes, tests, activity, repeats] = await Promise.all([
    views.report(),
    views.units({ offset: 0, limit: RECENT_UNITS }),
    views.log({ offset: 0, limit: RECENT_STATEMENTS }),
    views.shapes({ offset: 0, limit: MAX_SHAPES, sort: 'totalMs' }),
    breakdown('routes'),
    breakdown('tests'),
    views.activity(),
    views.why(''),
  ]);

  // The units that findings point to come first.
  const examples = new Set([...report.findings, ...report.ignored].map(({ evidence }) => evidence.unitId));
  const ofPlaces = report.findings.flatMap(({ sites }) => sites.map(({ evidence }) => evidence.unitId));
  const unitDetails: UnitDetail[] = [];
  let size = 0;
  for (const id of new Set([...examples, ...ofPlaces, ...units.items.map((unit) => unit.id)])) {
    const full = size >= MAX_WATERFALLS_SIZE;
    if (full && !examples.has(id)) break;
    const detail = await views.unit(id);
    if (!detail) continue;
    unitDetails.push(full ? { ...detail, ...excerptOf(detail) } : detail);
    if (!full) size += JSON.stringify(detail).length;
  }
  return { createdAt: Date.now(), report, units, unitDetails, log, shapes, routes, tests, activity, repeats };
}
