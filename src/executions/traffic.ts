import type { Snapshot } from '../catalog/table.js';
import type { Execution } from './execution.js';
import type { ScopeRequest } from './scope-request.js';

/** What happens besides statements and bears on the report. Captures store these as they are. */
export type TrafficEvent =
  | { readonly kind: 'connected' }
  | { readonly kind: 'disconnected'; readonly connection: number }
  | { readonly kind: 'catalog'; readonly database: string; readonly snapshot: Snapshot }
  | { readonly kind: 'no-catalog'; readonly database: string; readonly reason: string }
  | { readonly kind: 'lost'; readonly count: number; readonly reason: string }
  | { readonly kind: 'scope-opened'; readonly id: string; readonly request: ScopeRequest }
  | { readonly kind: 'scope-closed'; readonly id: string };

/** The door to analysis, for live traffic and captures alike. */
export interface TrafficSink {
  execution(execution: Execution): void;
  event(event: TrafficEvent): void;
}
