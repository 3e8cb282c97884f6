import { type Execution, roundMs } from '../executions/execution.js';
import { MAX_SHAPES } from '../report/limits.js';
import { shownSql } from '../sql/shown.js';
import type { ShapeSummary } from './views.js';

/** Durations are counted in buckets, each 9% wider than the last, so a percentile is within 5% of the true one. */
const BUCKETS_PER_DOUBLING = 8;

interface Stats {
  readonly id: string;
  readonly sql: string;
  readonly buckets: Map<number, number>;
  calls: number;
  totalMs: number;
  leastMs: number;
  mostMs: number;
  rows: number;
  bytes: number;
  errors: number;
}

function percentile({ buckets, calls, leastMs, mostMs }: Stats, share: number): number {
  let below = 0;
  for (const [bucket, count] of [...buckets].sort(([a], [b]) => a - b)) {
    below += count;
    if (below >= share * calls)
      return roundMs(Math.min(mostMs, Math.max(leastMs, 2 ** (bucket / BUCKETS_PER_DOUBLING))));
  }
  return mostMs;
}

export class ShapeStats {
  private stats = new Map<string, Stats>();

  add({ shape, durationMs, rows, bytes, error }: Execution): void {
    let stats = this.stats.get(shape.id);
    if (!stats) {
      if (this.stats.size >= MAX_SHAPES) this.forgetLightest();
      const zeros = { calls: 0, totalMs: 0, mostMs: 0, rows: 0, bytes: 0, errors: 0 };
      stats = { id: shape.id, sql: shownSql(shape.text), buckets: new Map(), leastMs: durationMs, ...zeros };
      this.stats.set(shape.id, stats);
    }
    const bucket = Math.round(Math.log2(Math.max(durationMs, 0.001)) * BUCKETS_PER_DOUBLING) | 0;
    stats.buckets.set(bucket, (stats.buckets.get(bucket) ?? 0) + 1);
    stats.totalMs += durationMs;
    stats.leastMs = Math.min(stats.leastMs, durationMs);
    stats.mostMs = Math.max(stats.mostMs, durationMs);
    stats.rows += rows;
    stats.bytes += bytes;
    if (error) stats.errors++;
    stats.calls++;
  }

  summaries(): ShapeSummary[] {
    return [...this.stats.values()].map((stats) => {
      const { id, sql, calls, totalMs, rows, bytes, errors } = stats;
      const percentiles = { p50Ms: percentile(stats, 0.5), p95Ms: percentile(stats, 0.95) };
      return { id, sql, calls, totalMs: roundMs(totalMs), ...percentiles, rows, bytes, errors };
    });
  }

  private forgetLightest(): void {
    this.stats = new Map([...this.stats].sort(([, a], [, b]) => b.totalMs - a.totalMs).slice(0, MAX_SHAPES / 2));
  }
}
