// The schemas that a capture's lines are checked against.
import { z } from 'zod';
import { mappingSchema } from '../executions/models-schema.js';
import { withoutCredentials } from '../executions/test-names.js';
import { NOTE_KINDS } from '../executions/traffic.js';
import { ORM_HINTS } from '../rules/cure.js';
import { BUILT_FLAGS, HOOKED_UNIT_KINDS, ORIGINS, PHASES } from '../statements/context.js';
import { REFS } from './format.js';

const text = z.string().optional();
const flag = z.literal(true).optional();
const names = z.array(z.string());
const tableName = z.object({ schema: z.string(), name: z.string() });
const ref = z.int().min(0).max(REFS);

const table = tableName
  .extend({
    oid: z.number(),
    kind: z.enum(['table', 'view']),
    partitionOf: tableName.optional(),
    columns: z.array(z.looseObject({ name: z.string(), number: z.number(), type: z.string() })),
    primaryKey: names,
    uniqueKeys: z.array(names),
    indexes: z.array(names),
    specialIndexes: z.array(z.object({ columns: names, expression: text, where: names })).optional(),
    foreignKeys: z.array(z.looseObject({ columns: names, target: tableName, targetColumns: names })),
  })
  .loose();

/** Every line of a capture but the header and the executions. */
const anyRecord = z.discriminatedUnion('kind', [
  z.object({
    kind: z.literal('shape'),
    ref,
    text: z.string(),
    unparsed: z.boolean().optional(),
    orm: z.enum(ORM_HINTS).optional(),
  }),
  z.object({
    kind: z.literal('caller'),
    ref,
    connection: z.number(),
    connectedAt: z.number(),
    server: z.number().optional(),
    database: z.string(),
    user: z.string(),
    application: z.string(),
    searchPath: z.string().optional(),
  }),
  z.object({
    kind: z.literal('fields'),
    ref,
    fields: z.array(
      z.object({ name: z.string(), tableOid: z.number(), columnNumber: z.number(), typeOid: z.number() }),
    ),
  }),
  z.object({
    kind: z.literal('stack'),
    ref,
    path: z.string(),
    frames: z.array(
      z.object({
        file: z.string(),
        line: z.number().optional(),
        function: text,
        loop: flag,
        callback: flag,
        awaits: flag,
        package: flag,
      }),
    ),
  }),
  z.object({
    kind: z.literal('context'),
    ref,
    process: z.string(),
    runtime: z.string(),
    unit: z.object({ id: z.string(), kind: z.enum(HOOKED_UNIT_KINDS).exclude(['test']) }).optional(),
    route: text,
    test: z.object({ id: z.string(), name: z.string(), file: text }).optional(),
    phase: z.enum(PHASES).optional(),
    library: text,
    stack: ref.optional(),
    built: z
      .object({
        steps: z.array(
          z.array(z.object({ file: z.string(), line: z.number(), function: text, column: z.number().optional() })),
        ),
        preloads: z.array(z.string()),
        flags: z.array(z.enum(BUILT_FLAGS)),
        through: text,
      })
      .optional(),
    call: z.number().optional(),
    fromSession: flag,
    pagedInMemory: flag,
    // Format 2 has these two in place of `unit` and `phase`.
    request: text,
    origin: z.enum(ORIGINS).optional(),
  }),
  z.object({
    kind: z.literal('unit-ended'),
    id: z.string(),
    unitKind: z.enum(HOOKED_UNIT_KINDS),
    name: text,
    failed: z.boolean(),
    redirected: flag,
  }),
  mappingSchema.extend({ kind: z.literal('models') }),
  z.object({
    kind: z.literal('hook-note'),
    note: z.object({ runtime: z.string(), kind: z.enum(NOTE_KINDS), detail: z.string(), server: text }),
  }),
  z.object({ kind: z.literal('run-ended'), problems: names, whenEmpty: text }),
  z.object({ kind: z.literal('server'), server: z.number(), name: z.string() }),
  z.object({ kind: z.literal('connected') }),
  z.object({ kind: z.literal('disconnected'), connection: z.number() }),
  z.object({
    kind: z.literal('catalog'),
    database: z.string(),
    snapshot: z.looseObject({
      tables: z.array(table),
      largeTables: z.array(tableName.extend({ rows: z.number() })).optional(),
      searchPaths: z.record(z.string(), z.string()),
    }),
  }),
  z.object({ kind: z.literal('no-catalog'), database: z.string(), reason: z.string() }),
  z.object({ kind: z.literal('lost'), count: z.int().min(0), reason: z.string() }),
  z.object({
    kind: z.literal('scope-opened'),
    id: z.string(),
    request: z.object({
      name: z.string().overwrite(withoutCredentials),
      database: z.string().optional(),
      application: z.string().optional(),
    }),
  }),
  z.object({ kind: z.literal('scope-closed'), id: z.string() }),
  z.object({ kind: z.literal('end') }),
]);

export type ContextRecord = Extract<z.infer<typeof anyRecord>, { kind: 'context' }>;

export const record = z.compile(anyRecord);

export const extras = z.object({
  tags: z
    .object({
      trace: text,
      route: text,
      file: text,
      line: z.number().optional(),
      association: text,
      scope: text,
      ignore: z.literal(true).optional(),
    })
    .optional(),
  error: z.object({ code: z.string(), message: z.string(), original: text }).optional(),
  values: z.array(z.union([z.string(), z.number(), z.null()])).optional(),
  members: z.array(z.number()).optional(),
});
