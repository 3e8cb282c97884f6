import { z } from 'zod';
import { withoutValues } from '../../sql/tags.js';
import { explain, readDocument } from '../config/document.js';
import { type Baseline, type BaselineCounts, type BaselineFinding, COUNTED, entryKey } from './baseline.js';

const REMERGE = 'Keep one side (git checkout --ours FILE), then run with --update-baseline.';

const count = z.int().min(0);
const names = z.array(z.string()).default([]);
// Any text for the rule: it is not matched, and a later release may know more rules.
const named = { id: z.string().min(1), rule: z.string(), table: z.string(), title: z.string(), routes: names };

const finding = z.strictObject({
  ...named,
  parent: z.string().optional(),
  path: z.array(z.string()).min(1).optional(),
  sql: z.string().optional(),
  file: z.string().optional(),
  route: z.string().optional(),
  nth: z.int().min(1).optional(),
  largest: count.optional(),
  scopes: names,
});

const counts = z.strictObject({
  of: z.enum(COUNTED),
  name: z.string(),
  statements: count,
  queries: count.optional(),
  rows: count.optional(),
});

/** Names the first entry that repeats an earlier one. */
function refuseRepeats(entries: readonly unknown[], key: string, context: z.RefinementCtx): void {
  const seen = new Set<string>();
  for (const [at, given] of entries.entries()) {
    if (typeof given !== 'object') continue;
    const entry = given as BaselineFinding | BaselineCounts;
    if (seen.size < seen.add(entryKey(entry)).size) continue;
    const what = 'of' in entry ? `The ${entry.of} ${JSON.stringify(entry.name)}` : `This place of ${entry.title}`;
    const message = `${what} is listed twice, as when a merge keeps both sides. Delete one of the two.`;
    context.addIssue({ code: 'custom', path: [key, at], message, input: given });
  }
}

/** Not a union, whose errors would speak of every kind of entry at once. */
const entry = z.unknown().transform((given, context) => {
  if (typeof given === 'string') return given;
  const isCounts = typeof given === 'object' && given !== null && ('of' in given || 'name' in given);
  const result = (isCounts ? counts : finding).safeParse(given, { error: explain });
  for (const issue of result.error?.issues ?? [])
    context.issues.push({ ...issue, input: given } as z.core.$ZodRawIssue);
  return result.data ?? z.NEVER;
});

const format2 = z
  .strictObject({ version: z.literal(2), entries: z.array(entry) })
  .superRefine(({ entries }, context) => refuseRepeats(entries, 'entries', context))
  .transform(({ entries }): Baseline => {
    const objects = entries.filter((it) => typeof it !== 'string');
    return {
      version: 2,
      findings: objects.filter((it) => 'id' in it),
      counts: objects.filter((it) => 'of' in it),
    };
  });

/** A merge can leave one id or scope in such a file twice, and the release that wrote it let that pass. */
const format1 = z
  .strictObject({
    version: z.literal(1, 'Expected 1 or 2.'),
    findings: z.array(z.strictObject(named)),
    scopes: z
      .array(z.strictObject({ name: z.string(), statements: count, roundTrips: count, rows: count }))
      .default([]),
  })
  .transform(({ findings, scopes }): Baseline => {
    const byId = new Map<string, BaselineFinding>();
    for (const it of findings) {
      // That release recognised fewer values in a path, and its captures hold routes as it spelt them.
      const routes = [...new Set([...(byId.get(it.id)?.routes ?? []), ...it.routes.map(withoutValues)])];
      byId.set(it.id, { ...it, routes, scopes: [] });
    }
    const byName = new Map(scopes.map((it) => [it.name, { of: 'scope' as const, ...it }]));
    return { version: 1, findings: [...byId.values()], counts: [...byName.values()] };
  });

export const readBaseline = (file: string) =>
  readDocument<Baseline>(
    file,
    [format1, format2],
    REMERGE.replace('FILE', () => file),
  );
