// Prisma 8, whose queries are chains of calls. It shares no code with the client of Prisma 7.
import { type Branch, type Cookbook, type Keyed, readingComment, suggest, treeOf } from '../cookbook.js';
import { CAMEL } from '../guessed-names.js';
import type { Entity } from '../naming.js';
import { camel } from '../words.js';
import { keyOfRow, NO_ROWS, SAME_VALUES } from './javascript.js';

const collection = ({ type }: Entity) => `db.orm.public.${type}`;
const among = ({ entity, field }: Keyed) => `${collection(entity)}.where((row) => row.${field}.in([...keys]))`;

const includes = (branches: readonly Branch[]): string =>
  branches
    .map(({ leg, branches: inner }) => {
      const refinement = inner.length > 0 ? `, (related) => related${includes(inner)}` : '';
      return `.include('${leg.name}'${refinement})`;
    })
    .join('');

export const prisma8: Cookbook = {
  language: 'typescript',
  style: CAMEL,
  narrowing: "An include's callback takes a where, an orderBy and a limit for each parent.",
  keyOfRow,
  preload: (load) => [
    suggest(
      'include',
      [
        `// in the ${load.root.type} query, before all() or first()`,
        includes(treeOf(load.paths)),
        ...readingComment(load, '//', camel),
      ],
      load.at,
    ),
  ],
  tally: (_kind, _load, rows) =>
    rows
      ? [
          suggest('Count once, by group', [
            NO_ROWS,
            `const counts = await ${among(rows)}`,
            `  .groupBy('${rows.field}').aggregate((all) => ({ count: all.count() }));`,
          ]),
        ]
      : [],
  fetch: (rows) => suggest('One query for all keys', `const rows = await ${among(rows)}.all();`),
  insert: (entity) => suggest('createAll', `await ${collection(entity)}.createAll(rows);`),
  update: (rows, fields) =>
    suggest(`updateAll, ${SAME_VALUES}`, `await ${among(rows)}.updateAll({ ${fields.join(', ')} });`),
  delete: (rows) => suggest('deleteAll', `await ${among(rows)}.deleteAll();`),
};
