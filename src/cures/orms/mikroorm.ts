import { type Cookbook, dotted, type Keyed, multiplies, suggest } from '../cookbook.js';
import { CAMEL } from '../guessed-names.js';
import { findOptions, NO_ROWS, SAME_VALUES } from './javascript.js';

/** A column that a relation maps is named by its path, such as `author.id`. A condition names the relation alone. */
const propertyOf = ({ field }: Keyed) => field.split('.')[0];
const among = (rows: Keyed) => `{ ${propertyOf(rows)}: { $in: [...keys] } }`;

const BY_QUERY = "strategy: 'select-in',";

export const mikroorm: Cookbook = {
  language: 'typescript',
  style: CAMEL,
  narrowing: 'populateWhere and populateOrderBy apply conditions and an order to what is populated.',
  writesByAssociation: true,
  keyOfRow: ({ field }) => `row.${field}`,
  preload: (load) => [
    findOptions(load, 'Populate the relation in the find', [
      `populate: [${load.paths.map((path) => `'${dotted(path)}'`).join(', ')}],`,
      ...(multiplies(load.paths) || load.query.locks ? [BY_QUERY] : []),
    ]),
  ],
  split: (load) => [findOptions(load, 'One query a relation', [BY_QUERY], '')],
  tally: (_kind, _load, rows) =>
    rows
      ? [
          suggest('Count once, by group', [
            NO_ROWS,
            `const counts = await em.createQueryBuilder(${rows.entity.type})`,
            `  .select(['${propertyOf(rows)}', raw('count(*) as count')]).where(${among(rows)})`,
            `  .groupBy('${propertyOf(rows)}').execute();`,
          ]),
        ]
      : [],
  fetch: (rows) =>
    suggest('One query for all keys', `const rows = await em.find(${rows.entity.type}, ${among(rows)});`),
  insert: ({ type }) => ({
    ...suggest('One flush, after the loop', [`for (const row of rows) em.create(${type}, row);`, 'await em.flush();']),
    keepsCallbacks: true,
  }),
  update: (rows, fields) =>
    suggest(
      `One update, ${SAME_VALUES}`,
      `await em.nativeUpdate(${rows.entity.type}, ${among(rows)}, { ${fields.join(', ')} });`,
    ),
  delete: (rows) => suggest('One delete', `await em.nativeDelete(${rows.entity.type}, ${among(rows)});`),
};
