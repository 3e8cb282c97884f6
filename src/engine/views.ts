// Answers the questions of the dashboard, the API and MCP from a collector's data.
import type { FactSource } from '../cures/facts.js';
import type { Notice } from '../report/report.js';
import { logEntry } from '../views/log-entry.js';
import { narrows, selectBreakdown, selectLog, selectShapes, selectUnits } from '../views/queries.js';
import type { ReportViews } from '../views/views.js';
import type { Collector } from './collector.js';
import { PlacedUnits } from './placed-units.js';

export function viewsOf(
  collector: Collector,
  showValues: boolean,
  notices: () => readonly Notice[],
): ReportViews & FactSource {
  return {
    report: async () => collector.report(notices()),
    cureFacts: async () => collector.cureFacts(),
    async units(query) {
      const placed = new PlacedUnits(collector);
      const units = narrows(query) ? placed.ledger.keptUnits() : placed.ledger.recentUnits();
      return selectUnits(
        units.map((unit) => placed.summaryOf(unit)),
        query,
      );
    },
    async unit(id) {
      const placed = new PlacedUnits(collector);
      const unit = placed.ledger.keptUnits().find(({ summary }) => summary.id === id);
      if (!unit) return undefined;
      placed.narrowTo(unit);
      const statements = unit.timeline.unpack();
      const loops = statements.loops.map((loop) => placed.loopOf(loop));
      return { ...placed.summaryOf(unit), ...statements, loops, places: placed.placesOf(unit) };
    },
    async log(query) {
      const entries = collector.figures.recent.statements().map((statement) => logEntry(statement, showValues));
      return selectLog(new PlacedUnits(collector).linked(entries), query);
    },
    shapes: async (query) => selectShapes(collector.figures.shapes.summaries(), query),
    async breakdown(query) {
      const { ledger, placeIds, setAside } = new PlacedUnits(collector);
      return selectBreakdown(ledger.breakdown[query.of].all(placeIds, setAside), query);
    },
    async why(text) {
      const list = collector.why(text);
      if (!list || !collector.policies.hasChanged) return list;
      const placed = new PlacedUnits(collector);
      return { ...list, repeats: list.repeats.map((repeat) => placed.repeatOf(repeat)) };
    },
    activity: async () => collector.figures.recent.activity(),
  };
}
