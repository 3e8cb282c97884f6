import type { Clauses } from '../clauses.js';
import { type Cookbook, dotted, type Load, lastOf, multiplies, type Suggestion, suggest } from '../cookbook.js';
import type { FindingFacts } from '../finding-facts.js';
import { CAMEL } from '../guessed-names.js';
import type { Hop } from '../naming.js';

const setting = (title: string, ...properties: string[]): Suggestion => ({
  ...suggest(title, [
    '# Spring Boot, in application.properties',
    ...properties.map((property) => `spring.jpa.properties.hibernate.${property}`),
    '# elsewhere, in hibernate.properties or persistence.xml',
    ...properties.map((property) => `hibernate.${property}`),
  ]),
  language: 'properties',
  setting: true,
});

export const BATCH_FETCHING = setting('Batch fetching, for every association', 'default_batch_fetch_size=100');
export const JDBC_BATCHING = setting('JDBC batching, but for inserts with IDENTITY ids', 'jdbc.batch_size=50');

/** Whether the loop is Hibernate's own loading of a collection, or of an entity by its id. Only those can be batched. */
export function isBatchable(
  { form, links: [link], traits, walk }: Pick<FindingFacts, 'form' | 'links' | 'traits' | 'walk'>,
  loop: Clauses,
  hop: Pick<Hop, 'eager' | 'keyColumns'>,
): boolean {
  if (!link || walk || loop.locks || loop.limited || traits.includes('inverse-one-to-one')) return false;
  if (form === 'to-one') return link.to.key === 'primary' || link.to.key === 'unknown';
  // It selects the owner's key first, which a query of the app's does not.
  return form === 'collection' && (hop.eager || hop.keyColumns.includes(loop.outputs[0] ?? ''));
}

/** Hibernate loads what it cannot leave lazy before the parent's own call returns. From another line, the app asked. */
const cameLater = ({ source, parentSource }: FindingFacts) =>
  source?.line !== undefined &&
  parentSource?.line !== undefined &&
  (source.file !== parentSource.file || source.line !== parentSource.line);

/** Hibernate gives each table of a query that it writes an alias such as `b1_0`, or `book0_` before version 6. */
export const isNative = ({ tables }: Clauses) =>
  tables.every(({ name, alias }) => alias === name || !/\d_\d*$/.test(alias));

const annotate = ({ owner, name }: Hop, annotation: string) => [`// on ${owner.type}.${name}`, annotation];

function always(finding: FindingFacts, loop: Clauses, hop: Hop | undefined): Suggestion[] {
  if (['insert', 'update', 'delete'].includes(finding.form)) return [JDBC_BATCHING];
  if (!hop || !isBatchable(finding, loop, hop) || (hop.eager && cameLater(finding))) return [];
  const size = '@org.hibernate.annotations.BatchSize(size = 100)';
  return [
    BATCH_FETCHING,
    hop.many
      ? suggest('@BatchSize, for this collection alone', annotate(hop, size), hop.owner.at)
      : suggest('@BatchSize, for this class alone', [`// on the class ${hop.target.type}`, size], hop.target.at),
  ];
}

/** A fetched collection is paged in memory, and is multiplied by any other that the query joins or the mapping loads. */
function canFetch({ paths, query, root }: Load): boolean {
  const legs = paths.flat();
  if (query.locks || query.reshaped || isNative(query) || legs.some(({ generic }) => generic)) return false;
  const collections = legs.filter(({ many }) => many);
  if (collections.length === 0) return true;
  const others = [root, ...legs.map(({ target }) => target)].flatMap(({ eager }) => eager);
  const alone = collections.length === 1 && others.every(({ name }) => legs.some((leg) => leg.name === name));
  return alone && !multiplies(paths) && !query.limited && !query.offset && query.tables.length === 1;
}

function preload(load: Load): Suggestion[] {
  if (!canFetch(load)) return [];
  const { root, paths, at } = load;
  const aliases = new Map([['', 'p']]);
  const joins = paths.flatMap((path) =>
    path.flatMap((leg, depth) => {
      const [before, own] = [dotted(path.slice(0, depth)), dotted(path.slice(0, depth + 1))];
      if (aliases.has(own)) return [];
      aliases.set(own, `p${aliases.size}`);
      const goesOn = paths.some((other) => dotted(other).startsWith(`${own}.`));
      return `left join fetch ${aliases.get(before)}.${leg.name}${goesOn ? ` ${aliases.get(own)}` : ''}`;
    }),
  );
  const repeats = paths.flat().some(({ many }) => many);
  return [
    suggest(
      'Fetch join',
      [
        `// in the ${root.type} query, after "from ${root.type} p" and before its where and order by`,
        ...(repeats ? ['// Hibernate 5 repeats each parent: collect them in a LinkedHashSet.'] : []),
        `+ " ${joins.join(' ')} "`,
      ],
      at,
    ),
    suggest(
      'Entity graph, with Spring Data',
      [
        `// on the repository method that loads ${root.type}; LOAD leaves the EAGER fields eager`,
        `@EntityGraph(attributePaths = {${paths.map((path) => `"${dotted(path)}"`).join(', ')}}, type = EntityGraph.EntityGraphType.LOAD)`,
      ],
      at,
    ),
  ];
}

function cause(finding: FindingFacts, { owner, name, eager, guessed }: Hop): string | undefined {
  const {
    form,
    traits,
    links: [link],
  } = finding;
  if (cameLater(finding)) return undefined;
  const field = guessed ? 'The association' : `${owner.type}.${name}`;
  if (form === 'natural-key-lookup')
    return `${field} refers to ${link?.to.columns.join(' and ')}, which is not the primary key, so Hibernate cannot proxy it and loads each one despite LAZY.`;
  if (form === 'natural-key-join') return `${field} is mapped with a referencedColumnName that is not the primary key.`;
  if (traits.includes('inverse-one-to-one'))
    return `${field} is the mappedBy side of a @OneToOne, which cannot be lazy; @MapsId on the other side would let it go.`;
  return eager ? `${field} is EAGER, so it is loaded with every ${owner.type}, used or not.` : undefined;
}

export const hibernate: Cookbook = {
  language: 'java',
  style: CAMEL,
  always,
  cause,
  preload,
  split({ paths, root }) {
    const collections = paths.flatMap((path) => path.slice(-1));
    // A query's own `join fetch` overrules the mapping.
    if (!collections.every(({ eager }) => eager)) return [];
    const fields = collections.map(({ owner, name }) => `${owner.type}.${name}`).join(' and ');
    const annotation = '@org.hibernate.annotations.Fetch(org.hibernate.annotations.FetchMode.SUBSELECT)';
    return [suggest('Load each collection by a subselect', [`// on each of ${fields}`, annotation], root.at)];
  },
  tally(kind, load) {
    if (!load) return [];
    const { owner, name } = lastOf(load);
    const [title, output, test, type] =
      kind === 'count'
        ? ['Count for all parents at once', `p, size(p.${name})`, '', 'Object[]']
        : ['Select the parents that have any', 'p', ` and p.${name} is not empty`, owner.type];
    return [
      suggest(title, [
        `var rows = em.createQuery("select ${output} from ${owner.type} p where p in :parents${test}", ${type}.class)`,
        '    .setParameter("parents", parents)',
        '    .getResultList();',
      ]),
    ];
  },
  fetch: ({ entity, field }) =>
    suggest('One query for all keys', [
      `var rows = em.createQuery("select c from ${entity.type} c where c.${field} in :keys", ${entity.type}.class)`,
      '    .setParameter("keys", keys)',
      '    .getResultList();',
    ]),
};
