// The validator is slow to load, so this is imported only when a mapping arrives.
import { z } from 'zod';
import { MAX_CONTEXT_TEXT } from './limits.js';
import type { Model } from './models.js';

const name = z.string().min(1).max(MAX_CONTEXT_TEXT);
const names = z.array(name).max(32);
/** Hooks may write null for what they do not know. */
const maybe = <Value>(value: z.ZodType<Value>) => value.optional().catch(undefined);

/** Keeps the items that are valid. */
const validOf = <Item>(item: z.ZodType<Item>) =>
  z
    .array(z.unknown())
    .transform((items) =>
      items.flatMap((each): Item[] => [item.safeParse(each).data].filter((it) => it !== undefined)),
    );

const association = z.object({
  name,
  queryName: maybe(name),
  kind: z.enum(['to-one', 'to-many', 'many-to-many', 'generic']),
  target: maybe(name),
  columns: names,
  targetColumns: names.catch([]),
  through: maybe(z.object({ table: name, columns: names, targetColumns: names })),
  typeColumn: maybe(name),
  eager: maybe(z.boolean()),
  bag: maybe(z.boolean()),
  scoped: maybe(z.boolean()),
});

const model: z.ZodType<Model> = z.object({
  name,
  file: maybe(name),
  line: maybe(z.int().min(1)),
  schema: maybe(name),
  table: name,
  parent: maybe(name),
  order: maybe(names),
  fields: z.record(name, name).catch({}),
  associations: validOf(association).catch([]),
});

export const mappingSchema = z.object({ orm: name, tables: validOf(model).catch([]) });
