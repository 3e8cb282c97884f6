import {
  type Cookbook,
  canJoin,
  dotted,
  instanceOf,
  type Keyed,
  type Load,
  lastOf,
  type Path,
  readings,
  type Suggestion,
  suggest,
} from '../cookbook.js';
import { SNAKE } from '../guessed-names.js';
import type { Entity } from '../naming.js';

/** Classes that share a name are told apart by their app's label. */
const classOf = ({ type }: Entity) => type.split('.').at(-1);
const quoted = (names: readonly string[]) => names.map((name) => `"${name}"`).join(', ');
const among = ({ entity, field }: Keyed, manager: string) => `${classOf(entity)}.${manager}.filter(${field}__in=keys)`;

/** Those of the classes that a Prefetch names, by the files that declare them. */
function modelImports(paths: readonly Path[]): string[] {
  const lines = paths.flat().flatMap(({ order, target }) => {
    const [, module] =
      /^(?:.*\/site-packages\/|src\/)?(\w[\w/]*?)(?:\/__init__)?\.py$/.exec(target.at?.file ?? '') ?? [];
    return order.length > 0 && module ? `from ${module.replaceAll('/', '.')} import ${classOf(target)}` : [];
  });
  return [...new Set(lines)];
}

const extend = ({ root, at, paths }: Load, title: string, call: string, imports: string[], after: string) =>
  suggest(
    title,
    [
      ...(imports.length > 0
        ? [
            `from django.db.models import ${imports.join(', ')}`,
            ...(imports.includes('Prefetch') ? modelImports(paths) : []),
            '',
          ]
        : []),
      `# where the ${classOf(root)} queryset is built`,
      `queryset = queryset${call}`,
      ...(after ? [`# in the loop, read ${after}`] : []),
    ],
    at,
  );

/** A lookup that is given a queryset must come before any that passes through it. */
function lookups(paths: readonly Path[]): string[] {
  const starts = paths.flatMap((path) => path.map((_, at) => path.slice(0, at + 1)));
  const ordered = starts.flatMap((path) => {
    const { order = [], target } = path.at(-1) ?? {};
    const fields = order.map(({ field, descending }) => (descending ? `-${field}` : field));
    const queryset = target && `${classOf(target)}._default_manager.order_by(${quoted(fields)})`;
    return fields.length > 0 ? `Prefetch("${dotted(path, '__')}", ${queryset})` : [];
  });
  const plain = paths.filter((path) => !path.at(-1)?.order.length).map((path) => `"${dotted(path, '__')}"`);
  return [...new Set([...ordered, ...plain])];
}

function loading(load: Load, joined: readonly Path[], title?: string): Suggestion {
  const fetched = lookups(load.paths.filter((path) => !joined.includes(path)));
  const names = joined.map((path) => path.map(({ queryName }) => queryName).join('__'));
  const calls = [
    ['select_related', quoted(names)],
    ['prefetch_related', fetched.join(', ')],
  ].filter(([, list]) => list);
  return extend(
    load,
    title ?? calls.map(([method]) => method).join(' and '),
    calls.map(([method, list]) => `.${method}(${list})`).join(''),
    fetched.some((lookup) => lookup.startsWith('Prefetch')) ? ['Prefetch'] : [],
    title ? '' : readings(load, undefined, '.all()'),
  );
}

const isWagtailPage = ({ field }: Entity) => ['url_path', 'numchild', 'content_type_id'].every(field);

function preload(load: Load): Suggestion[] {
  const { paths, root } = load;
  // Wagtail's `specific` looks each page up again as its subclass, whatever was loaded with it.
  if (paths.some(([leg]) => leg?.downcast) && isWagtailPage(root)) {
    const others = paths.filter(([leg]) => !leg?.downcast);
    const call = others.length > 0 ? `.prefetch_related(${lookups(others).join(', ')})` : '';
    return [extend(load, 'specific(), a query for each kind of page', `.specific()${call}`, [], '')];
  }
  const joined = paths.filter((path) => canJoin(load, path));
  return joined.length > 0 ? [loading(load, joined), loading(load, [])] : [loading(load, [])];
}

function tally(kind: 'count' | 'exists', load: Load): Suggestion[] {
  const { owner, name, queryName } = lastOf(load);
  const prefetch = loading(load, [], `prefetch_related, whose rows ${kind}() then uses`);
  if (load.paths.some((path) => path.length > 1)) return [prefetch];
  const label = kind === 'count' ? `${queryName}_count` : `has_${queryName}`;
  const annotate = (title: string, expression: string, imports: string[]) =>
    extend(
      load,
      title,
      `.annotate(${label}=${expression})`,
      imports,
      `${instanceOf(owner)}.${label}, not ${name}.${kind}()`,
    );
  const own = 'queryset.model._base_manager.filter(pk=OuterRef("pk")';
  if (kind === 'exists')
    return [
      annotate('Annotate with Exists', `Exists(${own}, ${queryName}__isnull=False))`, ['Exists', 'OuterRef']),
      prefetch,
    ];
  const { tables, order, reshaped, locks } = load.query;
  // Beside a join Count would count its rows too, and its GROUP BY drops Meta.ordering.
  if (tables.length === 1 && order.length === 0 && !reshaped && !locks && !load.query.limited)
    return [annotate('Annotate with Count', `Count("${queryName}")`, ['Count']), prefetch];
  const subquery = `Subquery(${own}).annotate(n=Count("${queryName}")).values("n"))`;
  return [
    annotate('Count in a subquery, which keeps the joins and the order', subquery, ['Count', 'OuterRef', 'Subquery']),
    prefetch,
  ];
}

/** The recipes that send a query themselves. In a coroutine, Django allows only their asynchronous forms. */
function querying(awaited: boolean): Pick<Cookbook, 'tally' | 'fetch' | 'insert' | 'update' | 'updateEach' | 'delete'> {
  const rowsOf = (queryset: string) => (awaited ? `[row async for row in ${queryset}]` : queryset);
  const call = (queryset: string, method: string) =>
    awaited ? `await ${queryset}.a${method}` : `${queryset}.${method}`;
  return {
    tally(kind, load, rows) {
      if (load) return tally(kind, load);
      if (!rows) return [];
      const keys = `${among(rows, 'objects')}.order_by().values_list("${rows.field}"`;
      if (kind === 'exists')
        return [suggest('Collect the keys that have rows', `found = set(${rowsOf(`${keys}, flat=True).distinct()`)})`)];
      return [
        suggest('Count once, by group', [
          'from django.db.models import Count',
          '',
          `counts = dict(${rowsOf(`${keys}).annotate(Count("pk"))`)})`,
          '# in the loop, read counts.get(key, 0)',
        ]),
      ];
    },
    fetch: (rows) => suggest('One query for all keys', `rows = ${rowsOf(among(rows, 'objects'))}`),
    insert: (entity) =>
      suggest('bulk_create', `${call(`${classOf(entity)}._base_manager`, 'bulk_create(rows)')}  # unsaved instances`),
    update: (rows, fields) =>
      suggest(
        'One update(), as every row gets the same values',
        call(among(rows, '_base_manager'), `update(${fields.map((field) => `${field}=${field}`).join(', ')})`),
      ),
    updateEach: (entity, fields) =>
      suggest('bulk_update', [
        '# rows are the changed instances; of two for one row the last wins, as in the loop',
        call(
          `${classOf(entity)}._base_manager`,
          `bulk_update({row.pk: row for row in rows}.values(), [${quoted(fields)}])`,
        ),
      ]),
    // `delete()` follows on_delete, as the loop's did.
    delete: (rows) => suggest('One delete()', call(among(rows, '_base_manager'), 'delete()')),
  };
}

export const django: Cookbook = {
  language: 'python',
  style: { ...SNAKE, prefixed: true, manySuffix: '_set' },
  // django-taggit refuses a Prefetch that has a queryset, and a plain one loses the order of the tags.
  keepsOrder: ({ name, through, target }) =>
    !(through && target.field('slug') && (/tags$/.test(name) || target.at?.file.includes('/taggit/'))),
  narrowing: 'A Prefetch takes a queryset with all of these, and a to_attr for the loop to read.',
  // Wagtail looks for a rendition among those that were prefetched.
  siftsLoaded: ({ name, owner }) => name === 'renditions' && owner.field('focal_point_x') !== undefined,
  cause({ form }, { owner, target, name, generic, downcast }) {
    if (downcast) return `Each ${owner.type} is loaded again as its subclass, ${target.type}.`;
    if (generic) return `${owner.type}.${name} is a generic relation, which no join can follow.`;
    return form.startsWith('natural-key') ? `${owner.type}.${name} refers to a to_field.` : undefined;
  },
  preload,
  // A deferred field is fetched alone.
  reload: (load, [field, other]) =>
    field && !other ? [extend(load, `Stop deferring ${field}, or add it to only()`, '.defer(None)', [], '')] : [],
  keyAttribute: ({ owner, name }, key, targetKey) =>
    suggest('Read the key attribute', `${instanceOf(owner)}.${key}  # not ${instanceOf(owner)}.${name}.${targetKey}`),
  ...querying(false),
  awaited: querying(true),
};
