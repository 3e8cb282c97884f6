import type { Orm } from '../finding.js';

export interface Clues {
  /** A shape's text, in the app's own spelling and quoting. */
  readonly sql: string;
  /** The connection's `application_name`. */
  readonly application: string;
  readonly comments: string;
}

type Sign = readonly [Orm, RegExp];

/** With every repetition in the patterns bounded too, time cannot grow faster than the text. */
const WINDOW = 1000;

const IN_COMMENTS: readonly Sign[] = [
  [
    'hibernate',
    /\/\* (?:load (?:one-to-many |collection )?[\w$.]{1,200} \*\/|(?:insert|update|delete) (?:for )?\w{1,60}\.[\w$.]{1,200} \*\/|<criteria>|criteria query|dynamic native SQL query)/,
  ],
  ['django', /framework='django|db_driver='django/],
  ['sqlalchemy', /(?:framework|db_framework)='sqlalchemy/],
  [
    'rails',
    /\bapplication(?::|=')[^,]{1,100},\s?(?:controller|job|action)[:=]|\baction='[^']{0,100}',application='|db_driver='ActiveRecord|\.e?rb(?::|%3A)\d/,
  ],
  ['sequelize', /db_driver='sequelize/],
  ['prisma', /db_driver='prisma/],
  ['efcore', /-- File: [^\n]{1,300}\.cs:\d/],
];

/** From the most to the least telling: the first that matches decides. */
const IN_SQL: readonly Sign[] = [
  // Their own tables.
  ['django', /"django_(?:migrations|content_type|session)"|SAVEPOINT "s\d{1,20}_x\d/],
  ['rails', /"ar_internal_metadata"|SAVEPOINT active_record_\d/],
  ['sequelize', /"SequelizeMeta"/],
  ['typeorm', /"typeorm_metadata"|SAVEPOINT typeorm_\d|"distinctAlias"/],
  ['prisma', /\b_prisma_migrations\b|__prisma_data__|_aggr_count_/],
  ['efcore', /"__EFMigrationsHistory"|SAVEPOINT "__EFSavePoint"/],
  ['sqlalchemy', /\balembic_version\b|SAVEPOINT sa_savepoint_\d| AS (?:anon|count|sum|max|min)_\d{1,3}\b/],
  ['hibernate', /\bhibernate_sequences?\b/],

  // Aliases: b1_0 since Hibernate 6, and book0_ before.
  ['hibernate', /[ ,(][a-z]{1,8}\d{1,3}_\d{1,3}\.["a-zA-Z]|\b[a-z][a-z_]{0,10}\d{1,3}_\.["a-zA-Z]/],
  ['prisma', /^(?:SELECT|UPDATE|DELETE FROM|INSERT INTO) .{0,80}"\w{1,63}"\."\w{1,63}"\."\w{1,63}"|\) AS "sub"$/],
  [
    'typeorm',
    /"(\w{1,63})"\."\w{1,63}" AS "\1_\w{1,63}"|COUNT\((?:1|\$\d{1,5}|DISTINCT\(.{1,140}\))\) AS "cnt"|AS "row_exists"/,
  ],
  ['sqlalchemy', /[ ,](?:\w{1,63}\.)?"?(\w{1,63})"?\."?(\w{1,63})"? AS "?(?:\w{1,63}_)?\1_\2\b/],
  ['django', /AS "__count"|^SELECT \S{1,8} AS "a" FROM|"_prefetch_related_val_| U0\b/],
  [
    'rails',
    /^SELECT \S{1,8} AS one FROM| AS t\d{1,2}_r\d|^SELECT "(\w{1,63})"\.\* FROM "\1"|^SELECT COUNT\(\*\) FROM "\w{1,63}"/,
  ],
  [
    'gorm',
    /^SELECT (?:\*|count\(\*\)) FROM "\w{1,63}"(?: WHERE | ORDER BY "|$)(?!"[A-Z]|"\w{1,63}" )|" AS "[A-Z]\w{0,62}__\w|^UPDATE "\w{1,63}" SET "\w{1,63}"=\$\d.{0,900} WHERE (?:"\w{1,63}"\.)?"\w{1,63}" = \$\d{1,5}(?: AND "\w{1,63}"\."deleted_at" IS NULL)$/,
  ],
  [
    'sequelize',
    /^SELECT (?:"\w{1,63}"[ ,.]|count\().{0,900}FROM (?:"\w{1,63}"\.)?"\w{1,63}" AS "\w{1,63}"|" AS "\w{1,63}\.\w{1,63}"/,
  ],
  ['efcore', /^SELECT (?:([a-z]\d?)\.["a-z].{0,900} AS \1\b|count\(\*\)::int FROM )/],
  ['django', /^SELECT (?:DISTINCT )?"(\w{1,63})"\."\w{1,63}", "\1"\."\w{1,63}"[, ](?!AS )/],
  ['sqlalchemy', /\$\d{1,5}::(?:INTEGER|VARCHAR|BIGINT|UUID)\b/],
];

const IN_APPLICATION: readonly Sign[] = [
  ['rails', /^(?:bin\/rails|puma|sidekiq|unicorn|Passenger)\b|\/(?:rails|rake|rspec)$/],
  ['hibernate', /hibernate/i],
  ['django', /django/i],
];

const match = (signs: readonly Sign[], text: string) => signs.find(([, pattern]) => pattern.test(text))?.[0];

/** A long statement's start, and its main FROM clause with what follows. */
function excerpt(sql: string): string {
  if (sql.length <= WINDOW) return sql;
  const from = sql.indexOf(' FROM ', WINDOW / 2);
  return sql.slice(0, WINDOW / 2) + (from < 0 ? sql.slice(-WINDOW / 2) : sql.slice(from, from + WINDOW / 2));
}

/** The ORM that one statement looks like, by its habits of naming and quoting. A vote, for advice only. */
export function recogniseOrm({ sql, application, comments }: Clues): Orm | undefined {
  return (
    match(IN_COMMENTS, comments.slice(0, WINDOW)) ??
    match(IN_SQL, excerpt(sql)) ??
    match(IN_APPLICATION, application.slice(0, WINDOW))
  );
}
