import { RECENT_STATEMENTS, RECENT_UNITS } from '../findings/limits.js';
import type { ReportViews, UnitDetail } from '../findings/source.js';
import type { PageSnapshot } from './api-types.js';

const MAX_SHAPES = 2000;
/** No further waterfall is added once they hold this many statements together. */
const MAX_TIMELINE_STATEMENTS = 50_000;

/** Copies as much of the views as fits a file that a browser opens quickly. */
export async function takeSnapshot(views: ReportViews): Promise<PageSnapshot> {
  const [report, units, log, shapes, activity] = await Promise.all([
    views.report(),
    views.units({ offset: 0, limit: RECENT_UNITS }),
    views.log({ offset: 0, limit: RECENT_STATEMENTS }),
    views.shapes({ offset: 0, limit: MAX_SHAPES, sort: 'totalMs' }),
    views.activity(),
  ]);

  // The units that findings point to come first.
  const ids = new Set([...report.findings.map(({ evidence }) => evidence.unitId), ...units.items.map(({ id }) => id)]);
  const unitDetails: UnitDetail[] = [];
  let statements = 0;
  for (const id of ids) {
    if (statements >= MAX_TIMELINE_STATEMENTS) break;
    const detail = await views.unit(id);
    if (!detail) continue;
    unitDetails.push(detail);
    statements += detail.timeline.length;
  }
  return { createdAt: Date.now(), report, units, unitDetails, log, shapes, activity };
}
