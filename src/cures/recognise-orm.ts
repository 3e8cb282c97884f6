import type { Orm } from '../rules/finding.js';

export interface Clues {
  /** A shape's text, in the app's own spelling and quoting. */
  readonly sql: string;
  /** The connection's `application_name`. */
  readonly application: string;
  readonly comments: string;
}

type Sign = readonly [Orm, ...RegExp[]];

/** How much of a text is looked at. It bounds the time that the patterns can take. */
const WINDOW = 1000;

const IN_COMMENTS: readonly Sign[] = [
  [
    'hibernate',
    /\/\* load (?:one-to-many |collection )?[\w$]+\.[\w$.]+ \*\//,
    /\/\* (?:insert|update|delete) (?:for )?\w+\.[\w$.]+ \*\//,
    /\/\* (?:<criteria>|criteria query|dynamic native SQL query)/,
  ],
  ['django', /(?:framework|db_driver)='django/],
  ['sqlalchemy', /framework='sqlalchemy/],
  ['rails', /\bapplication:[^,]+,\s?(?:controller|job|action):/, /\baction='[^']*',application='/, /\.e?rb(?::|%3A)\d/],
  ['sequelize', /db_driver='sequelize/],
  ['prisma', /db_driver='prisma/],
  ['efcore', /-- File: .+\.cs:\d/],
];

/** From the most to the least telling: the first that matches decides. */
const IN_SQL: readonly Sign[] = [
  // Names that the ORMs make up for themselves.
  ['django', /"django_(?:migrations|content_type|session)"|SAVEPOINT "s\d+_x\d|AS "__count"|"_prefetch_related_val_/],
  ['rails', /"ar_internal_metadata"|SAVEPOINT active_record_\d| AS t\d+_r\d/],
  ['sequelize', /"SequelizeMeta"/],
  ['typeorm', /"typeorm_metadata"|SAVEPOINT typeorm_\d|"distinctAlias"|AS "row_exists"/],
  ['prisma', /\b_prisma_migrations\b|__prisma_data__|_aggr_count_/],
  ['efcore', /"__EFMigrationsHistory"|SAVEPOINT "__EFSavePoint"/],
  ['sqlalchemy', /\balembic_version\b|SAVEPOINT sa_savepoint_\d| AS (?:anon|count|sum|max|min)_\d+\b/],

  // Aliases. Hibernate's are b1_0 since version 6, and book0_ before.
  ['hibernate', /\bhibernate_sequences?\b/, /[ ,(][a-z]{1,8}\d+_\d+\.["a-zA-Z]/, /\b[a-z][a-z_]{0,10}\d+_\.["a-zA-Z]/],
  ['gorm', /"(\w+)"\."(\w+)" AS "\1__\2"/],
  ['typeorm', /"(\w+)"\."\w+" AS "\1_\w+"/, /^SELECT COUNT\(.+\) AS "cnt" FROM "/],
  ['sqlalchemy', /[ ,](?:\w+\.)?"?(\w+)"?\."?(\w+)"? AS "?(?:\w+_)?\1_\2\b/, / (\w+) AS \1_\d+\b/],
  ['sequelize', /^SELECT .*FROM (?:"\w+"\.)?"\w+" AS "(?!t\d+")\w+"/, /" AS "\w+\.\w+"/],
  ['efcore', /^SELECT .*\b([a-z]\d?)\."[A-Z].*" AS \1\b/, /^SELECT count\(\*\)::int FROM "[A-Z]\w*" AS [a-z]\b/],

  // Habits of quoting and spacing.
  ['prisma', /^(?:SELECT|UPDATE|DELETE FROM) .{0,80}"\w+"\."\w+"\."\w+"/, /\) AS "sub"$/],
  ['rails', /^SELECT \S+ AS one FROM "/, /^SELECT "(\w+)"\.\* FROM "\1"/, /^SELECT COUNT\(\*\) FROM "[a-z_]+s"/],
  [
    'django',
    /^SELECT \S+ AS "a" FROM "|" U0\b/,
    /^SELECT (?:DISTINCT )?"(?!t\d+")(\w+)"\."\w+", "\1"\."\w+"[, ](?!AS )/,
  ],
  [
    'gorm',
    /^SELECT (?:\*|count\(\*\)) FROM "[a-z_]+s"(?: WHERE | ORDER BY |$)/,
    /^SELECT "(\w+)"\."\w+","\1"\./,
    /^UPDATE "(\w+)" SET "\w+"=\$.*"\1"\."deleted_at" IS NULL/,
  ],
  ['sqlalchemy', /\$\d+::(?:INTEGER|VARCHAR|BIGINT|UUID)\b/],
];

const IN_APPLICATION: readonly Sign[] = [
  ['rails', /^(?:bin\/rails|puma|sidekiq|unicorn|Passenger)\b|\/(?:rails|rake|rspec)$/],
  ['hibernate', /hibernate/i],
  ['django', /django/i],
];

const match = (signs: readonly Sign[], text: string) =>
  signs.find(([, ...patterns]) => patterns.some((pattern) => pattern.test(text)))?.[0];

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
