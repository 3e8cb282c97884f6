import { type Branch, type Cookbook, instanceOf, type Keyed, lastOf, suggest, treeOf } from '../cookbook.js';
import { CAMEL } from '../guessed-names.js';
import type { Entity } from '../naming.js';
import { camel } from '../words.js';
import { findOptions, keyAttribute, keyOfRow, NO_ROWS, SAME_VALUES } from './javascript.js';

const client = ({ type }: Entity) => `prisma.${type.charAt(0).toLowerCase()}${type.slice(1)}`;
/** Prisma drops a filter that is undefined, which would meet every row. Spreading one throws instead. */
const where = ({ field }: Keyed) => `where: { ${field}: { in: [...keys] } }`;

const include = (branches: readonly Branch[]): string =>
  `include: { ${branches.map(({ leg, branches: inner }) => `${leg.name}: ${inner.length > 0 ? `{ ${include(inner)} }` : 'true'}`).join(', ')} }`;

export const prisma: Cookbook = {
  language: 'typescript',
  style: CAMEL,
  keyOfRow,
  narrowing: 'An include takes a where, an orderBy and a take for each parent.',
  alwaysOffsets: true,
  preload: (load) => [findOptions(load, 'include, or the same within a select', [`${include(treeOf(load.paths))},`])],
  tally(_kind, load, rows) {
    if (load?.paths[0]?.length === 1) {
      const { owner, name } = lastOf(load);
      const option = `include: { _count: { select: { ${name}: true } } },`;
      return [findOptions(load, 'Include the count', [option], `${instanceOf(owner, camel)}._count.${name}`)];
    }
    const grouped = rows && `${client(rows.entity)}.groupBy({ by: ['${rows.field}'], ${where(rows)}, _count: true })`;
    return grouped ? [suggest('Count once, by group', [NO_ROWS, `const counts = await ${grouped};`])] : [];
  },
  fetch: (rows) =>
    suggest('One query for all keys', `const rows = await ${client(rows.entity)}.findMany({ ${where(rows)} });`),
  keyAttribute,
  insert: (entity) => suggest('createMany', `await ${client(entity)}.createMany({ data: rows });`),
  update: (rows, fields) =>
    suggest(
      `updateMany, ${SAME_VALUES}`,
      `await ${client(rows.entity)}.updateMany({ ${where(rows)}, data: { ${fields.join(', ')} } });`,
    ),
  delete: (rows) => suggest('deleteMany', `await ${client(rows.entity)}.deleteMany({ ${where(rows)} });`),
};
