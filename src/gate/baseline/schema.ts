import { z } from 'zod';

const count = z.int().min(0);

export const baselineSchema = z.strictObject({
  version: z.literal(1),
  findings: z.array(
    z.strictObject({
      id: z.string().min(1),
      // Any text: only the id is matched, and a later release may know more rules.
      rule: z.string(),
      table: z.string(),
      title: z.string(),
      routes: z.array(z.string()).default([]),
    }),
  ),
  scopes: z.array(z.strictObject({ name: z.string(), statements: count, roundTrips: count, rows: count })).default([]),
});
