import {
  type Cookbook,
  dotted,
  instanceOf,
  isNotDeleted,
  type Keyed,
  type Load,
  readings,
  suggest,
} from '../cookbook.js';
import { camel, pascal } from '../words.js';
import { identifier } from './sql.js';

const among = ({ column }: Keyed) => `Where(${JSON.stringify(`${identifier(column)} IN ?`)}, keys)`;
const model = (rows: Keyed) => `Model(&${rows.entity.type}{}).${among(rows)}`;

const preload = (load: Load, after: string) =>
  suggest(
    'Preload',
    [
      `// before the Find of ${load.root.type}`,
      `query = query${load.paths.map((path) => `.Preload("${dotted(path)}")`).join('')}`,
      after,
    ],
    load.at,
  );

export const gorm: Cookbook = {
  language: 'go',
  style: { field: (words) => pascal(words.map((word) => (word === 'id' ? 'ID' : word))) },
  implies: isNotDeleted,
  preload: (load) => [preload(load, `// in the loop, read ${readings(load, camel)}`)],
  split: (load) => [preload(load, '// in place of the joins')],
  tally(_kind, _load, rows) {
    if (!rows) return [];
    const outputs = JSON.stringify(`${identifier(rows.column)} AS key, count(*) AS count`);
    return [
      suggest('Count once, by group', [
        '// counts is a slice of structs with Key and Count. A key with no rows is not in it.',
        `err := db.${model(rows)}.Select(${outputs}).Group(${JSON.stringify(rows.column)}).Scan(&counts).Error`,
      ]),
    ];
  },
  fetch: (rows) =>
    suggest('One query for all keys', [`var rows []${rows.entity.type}`, `err := db.${among(rows)}.Find(&rows).Error`]),
  keyAttribute: ({ owner, name }, key, targetKey) =>
    suggest(
      'Read the key field',
      `${instanceOf(owner, camel)}.${key} // not ${instanceOf(owner, camel)}.${name}.${targetKey}`,
    ),
  insert: ({ type }) =>
    suggest('CreateInBatches', `err := db.CreateInBatches(rows, 1000).Error // rows is a []${type}`),
  // Without Unscoped, a model with DeletedAt would only be marked, which the loop's DELETE did not do.
  delete: (rows) => suggest('One Delete', `err := db.Unscoped().${among(rows)}.Delete(&${rows.entity.type}{}).Error`),
};
