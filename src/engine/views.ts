// Answers the questions of the dashboard, the API and MCP from a collector's data.
import type { FactSource } from '../cures/facts.js';
import type { Notice } from '../report/report.js';
import type { KeptUnit } from '../views/kept-units.js';
import { logEntry } from '../views/log-entry.js';
import { narrows, selectBreakdown, selectLog, selectShapes, selectUnits } from '../views/queries.js';
import type { LogEntry, ReportViews } from '../views/views.js';
import type { Collector } from './collector.js';

/** Gives each of the entries, which are newest first, its unit of work and its finding. */
function linked(entries: readonly LogEntry[], units: readonly KeptUnit[]): LogEntry[] {
  const since = entries.reduce((oldest, { time }) => Math.min(oldest, time), Number.POSITIVE_INFINITY);
  const links = new Map<number | undefined, Pick<LogEntry, 'unitId' | 'findingId'>>();
  for (const { summary, timeline: packed } of units) {
    if (summary.start + summary.durationMs + 1 < since) continue;
    const { timeline, loops } = packed.unpack();
    for (const { sequence, loop } of timeline)
      links.set(sequence, { unitId: summary.id, findingId: loops[loop ?? -1]?.findingId });
  }
  return entries.map((entry) => ({ ...entry, ...links.get(entry.sequence) }));
}

export function viewsOf(
  collector: Collector,
  showValues: boolean,
  notices: () => readonly Notice[],
): ReportViews & FactSource {
  return {
    report: async () => collector.report(notices()),
    cureFacts: async () => collector.cureFacts(),
    async units(query) {
      const ledger = collector.ledger();
      const units = narrows(query) ? ledger.keptUnits() : ledger.recentUnits();
      return selectUnits(
        units.map(({ summary }) => summary),
        query,
      );
    },
    async unit(id) {
      const ledger = collector.ledger();
      const unit = ledger.keptUnits().find(({ summary }) => summary.id === id);
      if (!unit) return undefined;
      const placeIds = ledger.findings.placeIds(collector.figures.helpers, unit.summary.findings);
      const places = [...new Set(unit.pathKeys.flatMap((key) => placeIds.get(key) ?? []))];
      return { ...unit.summary, ...unit.timeline.unpack(), places };
    },
    async log(query) {
      const entries = collector.figures.recent.executions().map((execution) => logEntry(execution, showValues));
      return selectLog(linked(entries, collector.ledger().keptUnits()), query);
    },
    shapes: async (query) => selectShapes(collector.figures.shapes.summaries(), query),
    async breakdown(query) {
      const { breakdown, findings } = collector.ledger();
      return selectBreakdown(breakdown[query.of].all(findings.placeIds(collector.figures.helpers)), query);
    },
    why: async (text) => collector.why(text),
    activity: async () => collector.figures.recent.activity(),
  };
}
