// The report's views on the main thread, each a call to the analysis thread.
import type { FactSource } from '../cures/facts.js';
import type { ReportViews } from '../views/views.js';
import type { AnalysisThread } from './thread.js';

export const askedViews = (ask: AnalysisThread['call']): ReportViews & FactSource => ({
  report: () => ask('report'),
  cureFacts: () => ask('cureFacts'),
  units: (query) => ask('units', query),
  unit: (id) => ask('unit', id),
  log: (query) => ask('log', query),
  shapes: (query) => ask('shapes', query),
  breakdown: (query) => ask('breakdown', query),
  why: (text) => ask('why', text),
  activity: () => ask('activity'),
});
