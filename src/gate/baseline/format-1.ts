// Reads a baseline of format 1, and migrates it. Its findings become entries with no place, and its scopes exact counts.
import { z } from 'zod';
import { withoutValues } from '../../sql/tags.js';
import type { Baseline, BaselineCounts, BaselineFinding } from './baseline.js';

const count = z.int().min(0);

const finding = z.strictObject({
  id: z.string().min(1),
  rule: z.string(),
  table: z.string(),
  title: z.string(),
  routes: z.array(z.string()).default([]),
});

const scope = z.strictObject({ name: z.string(), statements: count, roundTrips: count, rows: count });

/** A merge can leave one id or scope in such a file twice, and the release that wrote it let that pass. */
export const format1 = z
  .strictObject({
    version: z.literal(1, 'Expected 1, 2 or 3.'),
    findings: z.array(finding),
    scopes: z.array(scope).default([]),
  })
  .transform(({ findings, scopes }): Baseline => {
    const byId = new Map<string, BaselineFinding>();
    for (const it of findings) {
      // That release recognised fewer values in a path, and its captures hold routes as it spelt them.
      const routes = [...new Set([...(byId.get(it.id)?.routes ?? []), ...it.routes.map(withoutValues)])];
      byId.set(it.id, { ...it, routes, scopes: [] });
    }
    const byName = new Map(
      scopes.map((it): [string, BaselineCounts] => [it.name, { of: 'scope', ...it, exact: true }]),
    );
    return { olderFormat: 1, findings: [...byId.values()], counts: [...byName.values()] };
  });
