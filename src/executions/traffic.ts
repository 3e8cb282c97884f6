import type { Snapshot } from '../catalog/table.js';
import type { HookedUnitKind } from '../statements/context.js';
import type { Execution } from './execution.js';
import type { Model } from './models.js';
import type { ScopeRequest } from './scope-request.js';

export const NOTE_KINDS = ['unseen', 'other-database', 'stepped-aside', 'blind-test', 'other-version'] as const;

/** What a hook could not do, or saw instead of Postgres. */
export interface HookNote {
  readonly runtime: string;
  readonly kind: (typeof NOTE_KINDS)[number];
  readonly detail: string;
  /** For an `unseen` connection: its `host:port`, or its socket's path. */
  readonly server?: string;
}

/** A hook's word that a unit of work or a test is over. */
export interface UnitEnd {
  readonly kind: 'unit-ended';
  readonly id: string;
  readonly unitKind: HookedUnitKind;
  readonly name?: string;
  readonly failed: boolean;
  /** Whether it was a request that was answered with a status from 300 to 399. */
  readonly redirected?: boolean;
}

/** What `check` or `serve` knew of its run, and the traffic does not show. Each text is a sentence for the user. */
export interface RunEnd {
  readonly kind: 'run-ended';
  /** Why the traffic may be only a part of the run's work. */
  readonly problems: readonly string[];
  /** Why no statement was seen, should that be so. */
  readonly whenEmpty?: string;
}

/** What happens besides statements and bears on the report. Captures store these as they are. */
export type TrafficEvent =
  | { readonly kind: 'connected' }
  | { readonly kind: 'disconnected'; readonly connection: number }
  | { readonly kind: 'catalog'; readonly database: string; readonly snapshot: Snapshot }
  | { readonly kind: 'no-catalog'; readonly database: string; readonly reason: string }
  | { readonly kind: 'models'; readonly orm: string; readonly tables: readonly Model[] }
  | { readonly kind: 'hook-note'; readonly note: HookNote }
  | UnitEnd
  | RunEnd
  | { readonly kind: 'server'; readonly server: number; readonly name: string }
  | { readonly kind: 'lost'; readonly count: number; readonly reason: string }
  | { readonly kind: 'scope-opened'; readonly id: string; readonly request: ScopeRequest }
  | { readonly kind: 'scope-closed'; readonly id: string };

/** The door to analysis, for live traffic and captures alike. */
export interface TrafficSink {
  execution(execution: Execution): void;
  event(event: TrafficEvent): void;
}
