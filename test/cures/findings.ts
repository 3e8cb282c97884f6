import { quote } from '../../src/sql/quote.js';
import './support.js';

export const [TO_ONE, TO_MANY] = ['books.author_id>authors.id', 'authors.id>books.author_id'];

function side(text) {
  const [table, columns] = text.split('.');
  return { schema: 'public', table, columns: columns.split(','), key: columns === 'id' ? 'primary' : 'indexed' };
}

/** A link reads like `books.author_id>authors.id`, with `+` between several sources. */
function linkOf(text) {
  const [from, to] = text.split('>');
  return { from: from ? from.split('+').map(side) : [], to: side(to), basis: 'foreign-key' };
}

function plainSql(form, { table, columns }) {
  const [name, where] = [quote(table), `WHERE ${columns.map((it, at) => `${quote(it)} = $${at + 1}`).join(' AND ')}`];
  const statements = {
    count: `SELECT count(*) FROM ${name} ${where}`,
    insert: `INSERT INTO ${name} (${columns.map(quote)}) VALUES ($1)`,
    update: `UPDATE ${name} SET state = $9 ${where}`,
    delete: `DELETE FROM ${name} ${where}`,
  };
  return statements[form] ?? `SELECT * FROM ${name} ${where}`;
}

/** The facts of a loop whose statement has only its key, unless `sql` is given. */
export function loop(orm, form, text, given = {}) {
  const link = linkOf(text);
  const { sql = plainSql(form, link.to), table = link.to.table } = given;
  // Without Hibernate's kind of alias, the parent would be a native query.
  const alias = orm === 'hibernate' ? ' p1_0' : '';
  const parents = link.from
    .slice(0, 1)
    .map((from) => ({ sql: given.parent ?? `SELECT * FROM ${quote(from.table)}${alias}`, table: from.table }));
  const chain = [...parents, { sql, table, link }];
  return { rule: 'n-plus-one', orm, form, traits: [], links: [link], table, chain, onlyKeyVaries: true };
}

export const codeOf = (cure) => cure.options.map(({ code }) => code).join('\n');
