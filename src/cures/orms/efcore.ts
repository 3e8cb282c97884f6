import { type Cookbook, instanceOf, type Keyed, type Load, readings, suggest } from '../cookbook.js';
import { camel, pascal } from '../words.js';

const among = ({ entity, field }: Keyed) => `db.Set<${entity.type}>().Where(c => keys.Contains(c.${field}))`;

const extend = ({ root, at }: Load, title: string, call: string, ...after: string[]) =>
  suggest(title, [`// where the ${root.type} query is built`, `query = query${call};`, ...after], at);

/** The tests cannot run .NET, so nothing here writes. */
export const efcore: Cookbook = {
  language: 'csharp',
  style: { field: pascal },
  untested: true,
  preload(load) {
    const calls = load.paths.flatMap((path) =>
      path.map(({ name }, at) => `.${at === 0 ? '' : 'Then'}Include(p => p.${name})`),
    );
    const split = load.paths.flat().filter(({ many }) => many).length > 1 ? '.AsSplitQuery()' : '';
    return [extend(load, 'Include', calls.join('') + split, `// in the loop, read ${readings(load, camel)}`)];
  },
  split: (load) => [extend(load, 'AsSplitQuery, on a query whose order is unique if it is paged', '.AsSplitQuery()')],
  tally: (_kind, _load, rows) =>
    rows
      ? [
          suggest('Count once, by group', [
            '// A key with no rows is not in the result.',
            `var counts = await ${among(rows)}`,
            `    .GroupBy(c => c.${rows.field}).Select(g => new { g.Key, Count = g.Count() }).ToListAsync();`,
          ]),
        ]
      : [],
  fetch: (rows) => suggest('One query for all keys', `var rows = await ${among(rows)}.ToListAsync();`),
  keyAttribute: ({ owner, name }, key, targetKey) =>
    suggest(
      'Read the foreign key property',
      `${instanceOf(owner, camel)}.${key} // not ${instanceOf(owner, camel)}.${name}.${targetKey}`,
    ),
};
