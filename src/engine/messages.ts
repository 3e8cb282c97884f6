// The messages between the main thread and the analysis thread.
import type { CaptureFile } from '../capture/format.js';
import type { FactSource } from '../cures/facts.js';
import type { Prover } from '../cures/proof/answers.js';
import type { TrafficEvent } from '../executions/traffic.js';
import type { Policy } from '../policy/policy.js';
import type { Upstream } from '../proxy/upstream.js';
import type { Report } from '../report/report.js';
import type { ReportSource } from '../views/views.js';
import type { EngineOptions } from './options.js';

/** What the analysis thread starts with. The files are opened by the main thread, and outlive a restart. */
export interface WorkerSetup extends Omit<EngineOptions, 'log' | 'record' | 'overload'> {
  /** True under `serve`, where reports are asked for while traffic goes on. */
  readonly isLive: boolean;
  readonly log: number | undefined;
  readonly capture: CaptureFile | undefined;
}

/** What the main thread can ask of it. */
export interface Calls extends Omit<ReportSource, 'onChange' | 'prover'>, Prover, FactSource {
  finish(): Promise<Report>;
}

/** These wait for the user's database, and so must not hold up the traffic behind them. */
export const SLOW_CALLS: readonly (keyof Calls)[] = ['prove', 'explainEntry', 'explainShape'];

export interface TrafficBatch {
  readonly kind: 'batch';
  readonly buffer: ArrayBuffer;
  readonly length: number;
  /** True if analysis is so far behind that these statements are only to be counted. */
  readonly shed: boolean;
}

/** Why traffic was shed. Both threads give it, and the report lists each reason once. */
export const FELL_BEHIND = 'analysis fell behind the traffic';

/** Handled strictly in order, so an answer covers all traffic that was sent before its question. */
export type ToWorker =
  | TrafficBatch
  | { readonly kind: 'lost'; readonly count: number; readonly reason: string }
  | { readonly kind: 'event'; readonly event: TrafficEvent }
  | { readonly kind: 'login'; readonly server: number; readonly login: Upstream }
  | { readonly kind: 'policy'; readonly policy: Policy }
  | { readonly kind: 'call'; readonly id: number; readonly method: keyof Calls; readonly argument: unknown };

export type FromWorker =
  /** A batch is done, and its buffer handed back. */
  | { readonly kind: 'done'; readonly buffer: ArrayBuffer; readonly statements: number }
  /** Work between messages has changed the report. */
  | { readonly kind: 'changed' }
  | { readonly kind: 'answer'; readonly id: number; readonly value?: unknown; readonly fault?: string };
