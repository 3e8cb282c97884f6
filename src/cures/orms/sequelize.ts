import {
  type Branch,
  type Cookbook,
  isNotDeleted,
  type Keyed,
  type Load,
  multiplies,
  suggest,
  treeOf,
} from '../cookbook.js';
import { CAMEL } from '../guessed-names.js';
import { findOptions, keyAttribute, keyOfRow, NO_ROWS, SAME_VALUES } from './javascript.js';

const where = ({ field }: Keyed) => `where: { ${field}: keys }`;

/** `separate` works on hasMany alone. Without `required: false`, a scope's condition would drop parents. */
function includes(branches: readonly Branch[]): string {
  const items = branches.map(({ leg, branches: inner }) => {
    const how = leg.many && !leg.through ? 'separate: true' : 'required: false';
    return `{ association: '${leg.name}', ${how}${inner.length > 0 ? `, ${includes(inner)}` : ''} }`;
  });
  return `include: [${items.join(', ')}]`;
}

/** Two many-to-many can only be joined, each multiplying the other. */
const canLoad = ({ paths, query }: Load) =>
  !query.locks && !multiplies(paths.map((path) => path.map((leg) => ({ ...leg, many: leg.many && !!leg.through }))));

export const sequelize: Cookbook = {
  language: 'javascript',
  style: CAMEL,
  keyOfRow,
  narrowing: 'An include with separate: true takes a where, an order and a limit for each parent.',
  implies: isNotDeleted,
  preload: (load) => (canLoad(load) ? [findOptions(load, 'include', [`${includes(treeOf(load.paths))},`])] : []),
  split: (load) =>
    canLoad(load)
      ? [findOptions(load, 'separate: true, in place of the joins', [`${includes(treeOf(load.paths))},`], '')]
      : [],
  tally: (_kind, _load, rows) =>
    rows
      ? [
          suggest('Count once, by group', [
            NO_ROWS,
            `const counts = await ${rows.entity.type}.count({ ${where(rows)}, group: ['${rows.field}'] });`,
          ]),
        ]
      : [],
  fetch: (rows) =>
    suggest('One query for all keys', `const rows = await ${rows.entity.type}.findAll({ ${where(rows)} });`),
  keyAttribute,
  // A query outside the loop's transaction would not be rolled back with it.
  insert: ({ type }) => suggest('bulkCreate', `await ${type}.bulkCreate(rows, { validate: true, transaction });`),
  update: (rows, fields) =>
    suggest(
      `One update, ${SAME_VALUES}`,
      `await ${rows.entity.type}.unscoped().update({ ${fields.join(', ')} }, { ${where(rows)}, paranoid: false, transaction });`,
    ),
  delete: (rows) =>
    suggest(
      'One destroy',
      `await ${rows.entity.type}.unscoped().destroy({ ${where(rows)}, force: true, transaction });`,
    ),
};
