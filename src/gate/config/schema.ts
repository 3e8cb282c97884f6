import { z } from 'zod';
import { ORMS, RULE_IDS, type RuleId } from '../../rules/finding.js';
import { ORIGINS } from '../../statements/context.js';
import { FAIL_ON } from './fail-on.js';

function byRule<Setting extends z.ZodType>(setting: Setting) {
  const shape = Object.fromEntries(RULE_IDS.map((rule) => [rule, setting.optional()]));
  return z.strictObject(shape as Record<RuleId, z.ZodOptional<Setting>>);
}

const limit = z.int().min(0);
const text = z.string().min(1);

const budget = z
  .strictObject({
    statements: limit.describe('The most statements allowed.'),
    roundTrips: limit.describe('The most round trips allowed. A pipelined batch is one.'),
    rows: limit.describe('The most rows allowed.'),
    bytes: limit.describe('The most bytes allowed.'),
    findings: byRule(limit).describe('The most findings of each rule, of any confidence, baselined or not.'),
  })
  .partial()
  .meta({ id: 'budget' });

const rule = z
  .strictObject(
    {
      enabled: z.boolean().default(true).describe('False switches the rule off.'),
      threshold: z
        .number()
        .min(1)
        .optional()
        .describe('The fewest executions to report; for cartesian-join, the lowest factor by which rows multiply.'),
    },
    {
      error: ({ code }) =>
        code === 'invalid_type' ? 'Expected an object, such as { "enabled": false } or { "threshold": 5 }.' : undefined,
    },
  )
  .meta({ id: 'rule' });

const ignoreEntry = z
  .strictObject({
    id: text.optional().describe("A finding's id."),
    rule: z.enum(RULE_IDS).optional(),
    table: text.optional().describe('A table, as name or schema.name. * stands for any characters.'),
    route: text.optional().describe('A route, with or without its method. * stands for any characters.'),
    source: text.optional().describe('A source file or folder, or a glob for them, relative to the project.'),
    outsideScopes: z.literal(true).optional().describe('Only what runs in no scope, such as the set-up of tests.'),
    reason: text.describe('Why this is acceptable.'),
  })
  .refine((entry) => entry.id ?? entry.rule ?? entry.table ?? entry.route ?? entry.source ?? entry.outsideScopes, {
    error: 'Say what to ignore, with "id", "rule", "table", "route", "source" or "outsideScopes".',
  });

const growth = z
  .strictObject({
    enabled: z.boolean().describe('False lets known loops and scopes grow freely.'),
    factor: z.number().min(1).describe('To fail, a figure must pass this multiple of the baseline. The default is 2.'),
    by: z.int().min(1).describe('It must also have risen by this much. The default is 20.'),
  })
  .partial();

export const configSchema = z
  .strictObject({
    $schema: z.string(),
    version: z.literal(1).describe('The version of this format.'),
    failOn: z.enum(FAIL_ON).describe('The lowest confidence that fails a run. The default is high.'),
    failOnOrigins: z.array(z.enum(ORIGINS)).describe("Whose loops fail a run, besides the app's. The default is none."),
    appCode: z.array(text).describe("Globs for the files of installed packages that count as the app's own."),
    orm: z.enum(ORMS).describe('The ORM to give advice for. By default it is recognised from the traffic.'),
    rtt: z.number().min(0).describe('The round trip to the database in production, in milliseconds. The default is 1.'),
    budgets: z
      .strictObject({
        run: budget.describe('Limits for the whole run.'),
        unit: budget.describe('Limits for each unit of work.'),
        routes: z
          .record(z.string(), budget)
          .describe('Limits for each request, operation, job or command, by pattern.'),
        scopes: z.record(z.string(), budget).describe('Limits for each run of a test or scope, by name pattern.'),
        automatic: z.boolean().meta({ deprecated: true, description: 'Has no effect, and can be deleted.' }),
      })
      .partial(),
    baseline: z
      .strictObject({
        growth: growth.describe("When a known loop's largest run, or a scope's counts, have grown enough to fail."),
        budgets: z
          .boolean()
          .describe('True records the statements and rows of each test and route that hooks name, as a limit.'),
      })
      .partial(),
    unwatched: z
      .array(text)
      .describe("Servers to leave alone, as host, host:port or a socket's path. * stands for any characters."),
    rules: byRule(rule),
    ignore: z.array(ignoreEntry).describe('Findings to set aside. An entry matches when all of its parts do.'),
  })
  .partial()
  .meta({ title: 'pgsleuth.config.json' });

export type Config = z.infer<typeof configSchema>;
export type Budget = z.infer<typeof budget>;
