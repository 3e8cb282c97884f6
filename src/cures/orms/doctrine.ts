import type { Clauses } from '../clauses.js';
import {
  type Cookbook,
  dotted,
  type Keyed,
  type Load,
  lastOf,
  multiplies,
  type Outline,
  suggest,
} from '../cookbook.js';
import { CAMEL } from '../guessed-names.js';
import { classOf, quoted, shortName } from './php.js';

/** One fetch join: `p.author` as `p_author`. The prefix keeps the alias from being one of DQL's keywords. */
export interface Join {
  readonly association: string;
  readonly alias: string;
}

/** The joins that lead from the alias `root` along these paths of names, each once. */
export function joinsAlong(root: string, paths: readonly (readonly string[])[]): Join[] {
  const joins = paths.flatMap((names) =>
    names.map((name, at) => {
      const owner = [root, ...names.slice(0, at)].join('_');
      return { association: `${owner}.${name}`, alias: `${owner}_${name}` };
    }),
  );
  return [...new Map(joins.map((it) => [it.alias, it])).values()];
}

const joinsOf = ({ paths }: Load) =>
  joinsAlong(
    'p',
    paths.map((path) => path.map(({ name }) => name)),
  );

function dqlOf(load: Load): string {
  const joins = joinsOf(load);
  const selected = ['p', ...joins.map(({ alias }) => alias)].join(', ');
  const joined = joins.map(({ association, alias }) => `LEFT JOIN ${association} ${alias}`).join(' ');
  return `SELECT ${selected} FROM ${load.root.type} p ${joined}`;
}

/** A fetched collection gives each parent several rows, which a limit would count, and another collection multiply. */
export function canFetchJoin(paths: readonly Outline[], query: Clauses): boolean {
  if (query.locks || query.reshaped) return false;
  const hasCollection = paths.flat().some(({ many }) => many);
  return !hasCollection || (!multiplies(paths) && !query.limited && !query.offset && query.tables.length === 1);
}

/** Doctrine fills in the entities that it manages already, so these serve any first query: paged, native or `findBy`. */
const afterwards = (load: Load, title: string) =>
  suggest(
    title,
    [
      `// after the ${shortName(load.root)} query, whose entities are $parents. This fills in their associations.`,
      ...load.paths.flatMap((path) => [
        `$entityManager->createQuery('${dqlOf({ ...load, paths: [path] })} WHERE p IN (:parents)')`,
        `    ->setParameter('parents', $parents)->getResult(); // ${dotted(path)}`,
      ]),
    ],
    load.at,
  );

function preload(load: Load) {
  const second = afterwards(load, 'A fetch join in a second query, which leaves the first as it is');
  if (!canFetchJoin(load.paths, load.query)) return [second];
  const calls = joinsOf(load).map(
    ({ association, alias }) => `->leftJoin('${association}', '${alias}')->addSelect('${alias}')`,
  );
  const name = shortName(load.root);
  return [
    suggest(
      'Fetch join, with the QueryBuilder',
      [`// where the ${name} query is built, if its alias is p`, `$builder${calls.join('')};`],
      load.at,
    ),
    suggest(
      'Fetch join, in DQL',
      [`// the start of the ${name} query, before its WHERE and ORDER BY`, `$dql = '${dqlOf(load)}';`],
      load.at,
    ),
    second,
  ];
}

const run = (dql: string, parameters: readonly string[], method: string) => [
  `$entityManager->createQuery('${dql}')`,
  `    ${parameters.map((name) => `->setParameter('${name}', $${name})`).join('')}->${method}();`,
];

const among = ({ field }: Keyed) => `WHERE c.${field} IN (:keys)`;
const NOT_REFRESHED = '// entities that are loaded already do not show this';

export const doctrine: Cookbook = {
  language: 'php',
  style: CAMEL,
  cause({ traits }, { owner, name, eager, guessed }) {
    const field = guessed ? 'The association' : `${shortName(owner)}::$${name}`;
    if (traits.includes('inverse-one-to-one'))
      return `${field} is the mappedBy side of a one-to-one, which Doctrine cannot load lazily.`;
    return eager ? `${field} is EAGER, so it is loaded with every ${shortName(owner)}, used or not.` : undefined;
  },
  preload,
  split: (load) => [afterwards(load, 'One query a collection, in place of the fetch joins')],
  tally(kind, load) {
    if (!load) return [];
    const { owner, name } = lastOf(load);
    const [title, output, test] =
      kind === 'count'
        ? ['Count for all parents at once', `p, SIZE(p.${name}) AS total`, '']
        : ['Select the parents that have any', 'p', ` AND p.${name} IS NOT EMPTY`];
    const dql = `SELECT ${output} FROM ${owner.type} p WHERE p IN (:parents)${test}`;
    return [suggest(title, `$rows = ${run(dql, ['parents'], 'getResult').join('\n')}`)];
  },
  fetch: ({ entity, field }) =>
    suggest(
      'One query for all keys',
      `$rows = $entityManager->getRepository(${classOf(entity)}::class)->findBy([${quoted(field)} => $keys]);`,
    ),
  // There is no `insert`: Doctrine sends a statement for each new entity, and DQL has no INSERT.
  update(rows, fields) {
    const dql = `UPDATE ${rows.entity.type} c SET ${fields.map((it) => `c.${it} = :${it}`).join(', ')} ${among(rows)}`;
    return suggest('One UPDATE, as every row gets the same values', [
      NOT_REFRESHED,
      ...run(dql, [...fields, 'keys'], 'execute'),
    ]);
  },
  delete: (rows) =>
    suggest('One DELETE', [
      NOT_REFRESHED,
      ...run(`DELETE FROM ${rows.entity.type} c ${among(rows)}`, ['keys'], 'execute'),
    ]),
};
