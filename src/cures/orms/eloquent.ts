import { type Cookbook, dotted, isNotDeleted, type Keyed, type Load, lastOf, suggest } from '../cookbook.js';
import { camel, wordsOf } from '../words.js';
import { classOf, quoted, readingComment, shortName, variableFor } from './php.js';

const among = ({ field }: Keyed) => `whereIn(${quoted(field)}, $keys)`;
const rowsOf = (rows: Keyed) => `${classOf(rows.entity)}::${among(rows)}`;
const whereBuilt = ({ root }: Load) => `// where the ${shortName(root)} query is built`;

/** The attribute that `withCount` or `withExists` adds, by the rule of Laravel's `Str::snake`. */
export const tallyAttribute = (relation: string, kind: 'count' | 'exists'): string =>
  `${relation.replace(/(?<=.)(?=[A-Z])/g, '_').toLowerCase()}_${kind}`;

export const TALLY_METHODS = { count: 'withCount', exists: 'withExists' } as const;

function withTally(kind: 'count' | 'exists', load: Load) {
  const { owner, name } = lastOf(load);
  const way = dotted(load.paths[0]?.slice(0, -1) ?? []);
  const call = `${TALLY_METHODS[kind]}(${quoted(name)})`;
  return suggest(
    TALLY_METHODS[kind],
    [
      whereBuilt(load),
      `$query = $query->${way ? `with([${quoted(way)} => fn ($related) => $related->${call}])` : call};`,
      `// in the loop, read ${variableFor(owner)}->${tallyAttribute(name, kind)}, which toArray() and JSON then show too`,
    ],
    load.at,
  );
}

function byGroup(kind: 'count' | 'exists', rows: Keyed) {
  const key = quoted(rows.field);
  return kind === 'count'
    ? suggest('Count once, by group', [
        `$counts = ${rowsOf(rows)}->groupBy(${key})->select(${key})->selectRaw('count(*) as total')->pluck('total', ${key});`,
        '// in the loop, read $counts[$key] ?? 0',
      ])
    : suggest('Collect the keys that have rows', `$found = ${rowsOf(rows)}->distinct()->pluck(${key});`);
}

export const eloquent: Cookbook = {
  language: 'php',
  style: { field: camel, columnsAreFields: true },
  mapsOnUse: true,
  implies: isNotDeleted,
  narrowing:
    'A closure in with() takes conditions and an order. Before Laravel 11, a limit there holds for all parents together.',
  preload(load) {
    const paths = load.paths.map((path) => quoted(dotted(path))).join(', ');
    const reading = readingComment(load);
    return [
      suggest('with', [whereBuilt(load), `$query = $query->with(${paths});`, ...reading], load.at),
      suggest(
        'load, if the models have been fetched already',
        [`// on the collection of ${shortName(load.root)}, before the loop`, `$models->load(${paths});`, ...reading],
        load.at,
      ),
    ];
  },
  tally: (kind, load, rows) => [...(load ? [withTally(kind, load)] : []), ...(rows ? [byGroup(kind, rows)] : [])],
  reload: (load, missing) =>
    missing.length > 0
      ? [
          suggest(
            'Select these columns too',
            [whereBuilt(load), `$query = $query->addSelect(${missing.map(quoted).join(', ')});`],
            load.at,
          ),
        ]
      : [],
  fetch: (rows) => suggest('One query for all keys', `$rows = ${rowsOf(rows)}->get();`),
  keyAttribute: ({ owner, name }, key, targetKey) =>
    suggest(
      'Read the key attribute',
      `${variableFor(owner)}->${key} // not ${variableFor(owner)}->${name}->${targetKey}`,
    ),
  insert: (entity) =>
    suggest('One insert', [
      "// $rows is a list of arrays, with every column of the loop's INSERT: no timestamp or cast is added",
      `${classOf(entity)}::insert($rows);`,
    ]),
  // A global scope would add conditions that the loop's statement does not have.
  update(rows, fields) {
    const values = fields.map((field) => `${quoted(field)} => $${camel(wordsOf(field))}`).join(', ');
    return suggest(
      'One update, as every row gets the same values',
      `${classOf(rows.entity)}::withoutGlobalScopes()->${among(rows)}->update([${values}]);`,
    );
  },
  // With SoftDeletes, `delete` would only mark the rows, which the loop's DELETE did not do.
  delete: (rows) => suggest('One delete', `${rowsOf(rows)}->forceDelete();`),
};
