import { logEntry } from '../findings/log-entry.js';
import type { Notice } from '../findings/report.js';
import type { LogEntry, Page, PageQuery, ReportViews } from '../findings/source.js';
import type { Collector } from './collector.js';

function page<Item>(items: readonly Item[], { offset, limit }: PageQuery): Page<Item> {
  return { total: items.length, items: items.slice(offset, offset + limit) };
}

function containing<Item>(items: Item[], search: string | undefined, texts: (item: Item) => unknown[]): Item[] {
  const wanted = search?.toLowerCase();
  return wanted ? items.filter((item) => texts(item).join('\n').toLowerCase().includes(wanted)) : items;
}

const textsOf = ({ sql, shapeId, values = [], route, trace, error }: LogEntry) => [
  sql,
  shapeId,
  route,
  trace,
  error?.code,
  error?.message,
  ...values,
];

export function viewsOf(collector: Collector, showValues: boolean, notices: () => readonly Notice[]): ReportViews {
  return {
    report: async () => collector.report(notices()),
    units: async (query) =>
      page(
        collector
          .ledger()
          .recentUnits()
          .map(({ summary }) => summary),
        query,
      ),
    async unit(id) {
      const unit = collector
        .ledger()
        .recentUnits()
        .find(({ summary }) => summary.id === id);
      return unit && { ...unit.summary, ...unit.timeline.unpack() };
    },
    async log(query) {
      const entries = collector.figures.recent.executions().map((execution) => logEntry(execution, showValues));
      return page(containing(entries, query.search, textsOf), query);
    },
    async shapes(query) {
      const shapes = containing(collector.figures.shapes.summaries(), query.search, ({ sql, id }) => [sql, id]);
      return page(
        shapes.sort((a, b) => b[query.sort] - a[query.sort]),
        query,
      );
    },
    activity: async () => collector.figures.recent.activity(),
  };
}
