import { type Cookbook, each, recipe } from '../cookbook.js';
import { CAMEL, type Names } from '../names.js';
import { capital, snake, wordsOf } from '../words.js';

const query = (n: Names, jpql: string) => [
  'em.createQuery(',
  `    "${jpql}",`,
  `    ${n.parent.type}.class).getResultList();`,
];
const annotate = (annotation: string) => (n: Names) =>
  n.associations.flatMap(({ name }) => [`// on ${n.parent.type}.${name}`, annotation]);

const fetchJoin = recipe('Fetch join', (n) =>
  query(
    n,
    `select ${n.toMany ? 'distinct ' : ''}p from ${n.parent.type} p ${each(n, (name) => `left join fetch p.${name}`, ' ')}`,
  ),
);
const lazyFetchJoin = recipe('Fetch join, on a LAZY association', (n) => [
  `// in ${n.parent.type}, unless it is LAZY already`,
  '@ManyToOne(fetch = FetchType.LAZY)',
  `private ${n.child.type} ${n.association};`,
  '',
  '// where it is needed',
  fetchJoin(n).code,
]);
const entityGraph = recipe('Entity graph, on a LAZY association', (n) => [
  '// in the Spring Data repository',
  `@EntityGraph(attributePaths = {${each(n, (name) => `"${name}"`)}})`,
  `List<${n.parent.type}> findAll();`,
]);
const primaryKey = recipe('Refer to the primary key', (n) => [
  `// in ${n.parent.type}, on a new column that holds the primary key of ${n.child.type}`,
  '@ManyToOne(fetch = FetchType.LAZY)',
  `@JoinColumn(name = "${snake(wordsOf(n.association))}_id") // no referencedColumnName`,
  `private ${n.child.type} ${n.association};`,
]);
const plainColumn = recipe('Map the plain column', (n) => [
  `// in ${n.parent.type}, instead of the association, with the column's own type`,
  ...n.parent.columnStrings.flatMap((column) => [
    `@Column(name = ${column})`,
    `private String ${CAMEL.field(wordsOf(column))};`,
  ]),
]);
const keyColumn = recipe('Map the key as a read-only column', (n) => [
  `// in ${n.parent.type}, beside the LAZY association, with the key's own type`,
  ...n.associations.flatMap(({ from }) => [
    `@Column(name = ${from.columnString}, insertable = false, updatable = false)`,
    `private Long ${from.field};`,
  ]),
]);
const reference = recipe(
  'Take a reference, which runs no query',
  ({ child, parent }) =>
    `${child.type} ${child.one} = em.getReference(${child.type}.class, ${parent.one}.get${capital(parent.field)}());`,
);
const batchSize = recipe('@BatchSize on the collection', annotate('@BatchSize(size = 100)'));
const classBatchSize = recipe('@BatchSize on the target class (not on the to-one field)', ({ child }) => [
  '@BatchSize(size = 100)',
  `public class ${child.type} { /* ... */ }`,
]);
const subselect = recipe('SUBSELECT fetching', annotate('@Fetch(FetchMode.SUBSELECT)'));
const dto = recipe('Return a DTO', (n) => [
  `// Copy what the response needs inside the transaction, and return no entity.`,
  `record ${n.parent.type}Dto(Long id /*, ... */) {}`,
  '',
  `return ${n.parent.many}.stream().map(p -> new ${n.parent.type}Dto(p.getId())).toList();`,
]);
const jdbcBatching = (order: string) =>
  recipe(
    'JDBC batching',
    () => [
      '# in Spring Boot, prefix each with spring.jpa.properties.',
      'hibernate.jdbc.batch_size=50',
      `hibernate.order_${order}=true`,
    ],
    'properties',
  );
const bulk = (statement: (n: Names) => string) =>
  recipe('One bulk statement, which skips cascades and the persistence context', (n) => [
    `em.createQuery("${statement(n)} where c.${n.child.field === n.parent.field ? n.child.field : `${n.inverse}.${n.parent.field}`} in :keys")`,
    '    .setParameter("keys", keys)',
    '    .executeUpdate();',
  ]);

export const hibernate: Cookbook = {
  language: 'java',
  style: CAMEL,
  summaries: {
    'natural-key-lookup':
      'Hibernate cannot proxy a reference to a column that is not the primary key, so it loads each one despite LAZY.',
    'to-one':
      'Fetch the association in the queries that need it, and make it LAZY if it is EAGER, which is the default.',
    cartesian: 'Make the collections LAZY, and fetch at most one of them in a query.',
  },
  forms: {
    'natural-key-lookup': [primaryKey, fetchJoin, plainColumn],
    'natural-key-join': [primaryKey, plainColumn],
    'already-loaded': [keyColumn, reference, fetchJoin],
    'same-row': [keyColumn, reference, fetchJoin],
    'key-only': [keyColumn, reference],
    'key-only-join': [keyColumn, reference],
    'to-one': [lazyFetchJoin, entityGraph, classBatchSize],
    collection: [fetchJoin, batchSize, subselect],
    count: [
      recipe('Count in the query', (n) => [
        'em.createQuery(',
        `    "select p, size(p.${n.association}) from ${n.parent.type} p",`,
        '    Object[].class).getResultList();',
      ]),
    ],
    exists: [
      recipe('Select the parents that have any', (n) =>
        query(n, `select p from ${n.parent.type} p where p.${n.association} is not empty`),
      ),
    ],
    reload: [
      recipe(
        'Select the entities, not their ids',
        ({ child }) => `em.createQuery("select c from ${child.type} c", ${child.type}.class).getResultList();`,
      ),
    ],
    'no-lineage': [
      recipe('One query for all keys', ({ child }) => [
        `em.createQuery("select c from ${child.type} c where c.${child.field} in :keys", ${child.type}.class)`,
        '    .setParameter("keys", keys)',
        '    .getResultList();',
      ]),
    ],
    cartesian: [
      recipe('Make the collections LAZY', (n) => [
        `// in ${n.parent.type}`,
        ...n.associations.flatMap(({ name, to }) => [
          `@OneToMany(mappedBy = "${n.inverse}", fetch = FetchType.LAZY)`,
          `private Set<${to.type}> ${name};`,
        ]),
      ]),
      recipe('One collection a query, in one session', (n) =>
        n.associations.flatMap(({ name }) =>
          query(n, `select distinct p from ${n.parent.type} p left join fetch p.${name}`),
        ),
      ),
      subselect,
    ],
    insert: [
      recipe('Generate ids from a sequence, as IDENTITY turns insert batching off', (n) => [
        `// in ${n.child.type}`,
        '@Id @GeneratedValue(strategy = GenerationType.SEQUENCE)',
        'private Long id;',
      ]),
      jdbcBatching('inserts'),
    ],
    update: [bulk((n) => `update ${n.child.type} c set c.someField = :value`), jdbcBatching('updates')],
    delete: [bulk((n) => `delete from ${n.child.type} c`), jdbcBatching('updates')],
  },
  batching: { insert: [jdbcBatching('inserts')], update: [jdbcBatching('updates')], delete: [jdbcBatching('updates')] },
  traits: {
    'inverse-one-to-one': {
      summary:
        'The mappedBy side of a @OneToOne cannot be lazy, as Hibernate must query to choose between null and a proxy.',
      instead: true,
      recipes: [
        recipe('@MapsId, without the inverse field', (n) => [
          `// in ${n.child.type}; remove ${n.parent.type}.${n.association}`,
          '@Id private Long id;',
          '@MapsId @OneToOne(fetch = FetchType.LAZY)',
          `@JoinColumn(name = ${n.child.columnString})`,
          `private ${n.parent.type} ${n.inverse};`,
          '',
          '// where it is needed',
          `em.find(${n.child.type}.class, ${n.parent.one}.getId());`,
        ]),
        fetchJoin,
      ],
    },
    'after-commit': {
      summary:
        'The loop ran after the transaction, as when Jackson walks entities under open-in-view; @JsonIgnoreProperties("hibernateLazyInitializer") alone stops the exception and not the queries.',
      recipes: [
        dto,
        recipe('Keep it out of the JSON', annotate('@JsonIgnore')),
        recipe('jackson-datatype-hibernate, which writes null for what is not loaded', () => [
          '// Take the module that matches your Hibernate version.',
          '@Bean',
          'Hibernate6Module hibernateModule() {',
          '  return new Hibernate6Module();',
          '}',
        ]),
      ],
    },
    cycle: {
      recipes: [
        dto,
        recipe('Mark the back reference, and have mappers skip it', (n) => [
          `// on ${n.toMany ? `${n.child.type}.${n.inverse}` : `${n.parent.type}.${n.association}`}, the to-one side`,
          '@JsonBackReference',
        ]),
      ],
    },
  },
};
