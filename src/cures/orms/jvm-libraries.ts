// Cures for the JVM's libraries that map no associations. Each changes the loop's own statement, and so keeps all that it has.
import { clausesOf } from '../clauses.js';
import { type Suggestion, suggest } from '../cookbook.js';
import type { FindingFacts } from '../finding-facts.js';
import { camel, wordsOf } from '../words.js';

interface Lookup {
  readonly table: string;
  readonly column: string;
  readonly isUnique: boolean;
}

interface Recipes {
  read(lookup: Lookup): Suggestion;
  readonly write: Suggestion;
}

const constant = (name: string) => wordsOf(name).join('_').toUpperCase();
const BY_KEY = "The rows come in no key's order, so the loop looks each key up";

const jooq: Recipes = {
  read({ table, column, isUnique }) {
    const field = `${constant(table)}.${constant(column)}`;
    return suggest('One query for all keys, with jOOQ', [
      `// the loop's query, once, with this in place of ${field}.eq(key), and with ${field} selected`,
      `.where(${field}.in(keys))`,
      `// in place of its fetch. ${BY_KEY}.`,
      `.${isUnique ? 'fetchMap' : 'fetchGroups'}(${field});`,
    ]);
  },
  write: suggest('One batch, with jOOQ', [
    '// Inside, execute() reports no row count, and a statement that returns a value is sent alone.',
    'dsl.batched(batch -> {',
    '  // the loop, with batch.dsl() in place of dsl',
    '});',
  ]),
};

const mybatis: Recipes = {
  read: ({ column }) => ({
    ...suggest('One query for all keys, with MyBatis', [
      `<!-- in a copy of the statement that selects ${column} too, in place of ${column} = #{${camel(wordsOf(column))}} -->`,
      `${column} in <foreach collection="keys" item="key" open="(" separator="," close=")">#{key}</foreach>`,
      `<!-- Do not call it with no keys. ${BY_KEY}. -->`,
      '<!-- If an association or a collection sends it by select="...", join its table and nest a resultMap instead. -->',
    ]),
    language: 'xml',
  }),
  write: suggest('One batch, with MyBatis', [
    '// With Spring, use a SqlSessionTemplate of this type. A mapper then reports no row count.',
    'try (SqlSession session = factory.openSession(ExecutorType.BATCH)) {',
    '  // the loop, with session.getMapper(...)',
    '  session.commit();',
    '}',
  ]),
};

const jdbc: Recipes = {
  read: ({ column }) =>
    suggest('One query for all keys, with JDBC', [
      `// the loop's SQL, once, with ${column} selected. ${BY_KEY}.`,
      `// JdbcClient or NamedParameterJdbcTemplate, with at least one key: "${column} in (:keys)"`,
      '.param("keys", keys)',
      `// a PreparedStatement: "${column} = any(?)", with an array such as a Long[] or a String[]`,
      'statement.setObject(1, keys);',
    ]),
  write: suggest('One batch, with JDBC', [
    "// With Spring, JdbcTemplate's batchUpdate(sql, rows) does the same.",
    'statement.addBatch(); // in the loop, in place of executeUpdate()',
    'statement.executeBatch(); // after it',
  ]),
};

const RECIPES = new Map([
  ['jooq', jooq],
  ['mybatis', mybatis],
  ['sql', jdbc],
]);

function recipeFor(
  { form, chain, links: [link], walk, identical, onlyKeyVaries }: FindingFacts,
  { read, write }: Recipes,
) {
  if (['insert', 'update', 'delete'].includes(form)) return write;
  const clauses = clausesOf(chain.at(-1)?.sql ?? '');
  const [column, second] = link?.to.columns ?? [];
  if (!link || !column || second || walk || identical || !onlyKeyVaries) return undefined;
  const tests = clauses.conditions.filter((it) => it.column === column);
  // A limit or an aggregate would apply to all keys together.
  const isPlain = !clauses.limited && !clauses.offset && !clauses.reshaped && !clauses.outputs.includes('');
  const isRead = ['to-one', 'collection', 'no-lineage'].includes(form);
  if (!isRead || !isPlain || tests.length !== 1 || tests[0]?.test !== 'equals') return undefined;
  const isUnique = ['primary', 'unique'].includes(link.to.key) && clauses.tables.length === 1;
  return read({ table: link.to.table, column, isUnique });
}

/** `inSql` with the library's own way added. That leads, unless the app writes bare SQL. */
export function withJvmLibrary(finding: FindingFacts, inSql: readonly Suggestion[]): readonly Suggestion[] {
  const recipes = finding.runtime === 'jvm' ? RECIPES.get(finding.library ?? '') : undefined;
  const recipe = recipes && recipeFor(finding, recipes);
  if (!recipe) return inSql;
  const own = { language: 'java', ...recipe };
  return recipes === jdbc ? [...inSql, own] : [own, ...inSql];
}
