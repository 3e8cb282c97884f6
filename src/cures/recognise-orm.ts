import type { OrmHint } from '../rules/cure.js';

export interface Clues {
  /** A shape's text, in the app's own spelling and quoting. */
  readonly sql: string;
  /** The connection's `application_name`. */
  readonly application: string;
  readonly comments: string;
  /** False if its values were written into its text. */
  readonly binds: boolean;
}

type Sign = readonly [OrmHint, ...RegExp[]];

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
  ['eloquent', /"laravel_(?:reserved_\d+|through_key|row)"/],
  // Doctrine numbers its columns, and may so write a `count_1` as SQLAlchemy does.
  ['doctrine', /^SELECT (?:DISTINCT )?(?:[a-z]\d+_|t\d+)\.(\w+) AS \1_\d+\b/, /\bdctrn_(?:result|count)\b/],
  ['sqlalchemy', /\balembic_version\b|SAVEPOINT sa_savepoint_\d| AS (?:anon|count|sum|max|min)_\d+\b/],

  // What they ask when they connect, or read a schema.
  [
    'rails',
    /^SELECT t\.oid, t\.typname\b.* FROM pg_type as t\b/,
    /^SELECT a\.attname, format_type\(a\.atttypid, a\.atttypmod\), pg_get_expr\(d\.adbin, d\.adrelid\), a\.attnotnull, a\.atttypid, a\.atttypmod\b/,
  ],
  ['sqlalchemy', /^select pg_catalog\.version\(\)$/],
  ['sequelize', /^WITH ranges AS \( ?SELECT pg_range\.rngtypid\b/],
  [
    'gorm',
    /^SELECT count\(\*\) FROM information_schema\.tables WHERE table_schema = CURRENT_SCHEMA\(\) AND table_name = /,
  ],

  // Aliases. Hibernate's are b1_0 since version 6, and book0_ before. Doctrine's are alike, but its keywords are capitals.
  [
    'hibernate',
    /\bhibernate_sequences?\b/,
    /[ ,(][a-z]{1,8}\d+_\d+\.["a-zA-Z]/,
    /^(?:select|insert|update|delete)\b.*\b[a-z][a-z_]{0,10}\d+_\.["a-zA-Z]/,
  ],
  // Bun's are in lower case.
  ['gorm', /"([A-Z]\w*)"\."(\w+)" AS "\1__\2"/],
  ['typeorm', /"(\w+)"\."\w+" AS "\1_\w+"/, /^SELECT COUNT\(.+\) AS "cnt" FROM "/],
  ['like-sqlalchemy', /[ ,](?:\w+\.)?"?(\w+)"?\."?(\w+)"? AS "?(?:\w+_)?\1_\2\b/, / (\w+) AS \1_\d+\b/],
  ['sequelize', /^SELECT "\w+", .*FROM (?:"\w+"\.)?"\w+" AS "\w+"/, /^SELECT .*" AS "\w+\.\w+"/],
  ['like-sequelize', /^SELECT .*FROM (?:"\w+"\.)?"\w+" AS "(?!t\d+")\w+"/],
  ['efcore', /^SELECT .*\b([a-z]\d?)\."[A-Z].*" AS \1\b/, /^SELECT count\(\*\)::int FROM "[A-Z]\w*" AS [a-z]\b/],

  // Habits of quoting and spacing. SQLBoiler shares some with Rails and GORM, and ent, Diesel and SeaORM one with Django.
  ['prisma', /^(?:SELECT|UPDATE|DELETE FROM) .{0,80}"\w+"\."\w+"\."\w+"/, /\) AS "sub"$/],
  ['rails', /^SELECT \S+ AS one FROM "/],
  ['like-rails', /^SELECT "(\w+)"\.\* FROM "\1"/, /^SELECT COUNT\(\*\) FROM "[a-z_]+s"/],
  ['django', /^SELECT \S+ AS "a" FROM "|" U0\b/],
  ['like-django', /^SELECT (?:DISTINCT )?"(?!t\d+")(\w+)"\."\w+", "\1"\."\w+"[, ](?!AS )/],
  [
    'gorm',
    /^SELECT \* FROM "(\w+)" (?:WHERE|.*ORDER BY) "\1"\./,
    /^(?:SELECT (?:\*|count\(\*\)) FROM|UPDATE) "(\w+)" .*"\1"\."deleted_at" IS NULL/,
  ],
  ['like-gorm', /^SELECT (?:\*|count\(\*\)) FROM "[a-z_]+s"(?: WHERE | ORDER BY |$)/, /^SELECT "(\w+)"\."\w+","\1"\./],
  // A hasMany tests its key twice. The rest is also written by Laravel's query builder alone, and some of it by Knex.
  ['eloquent', /^select .* where ("\w+"\."\w+") = \$\d+ and \1 is not null\b/],
  [
    'like-eloquent',
    /^select count\(\*\) as aggregate from /,
    /^select exists\(select .*\) as "exists"$/,
    /^select \* from "(\w+)" where "\1"\./,
  ],
  ['like-sqlalchemy', /\$\d+::(?:INTEGER|VARCHAR|BIGINT|UUID)\b/],
];

/** The libraries that write their SELECTs as Django does all bind their values. */
const DJANGO_CONDITION = / WHERE \(?"\w+"\."\w+" = \$/;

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

/** The ORM that one statement proves or looks like. A vote, for advice only. */
export function recogniseOrm({ sql, application, comments, binds }: Clues): OrmHint | undefined {
  const text = excerpt(sql);
  const hint = match(IN_COMMENTS, comments.slice(0, WINDOW)) ?? match(IN_SQL, text);
  if (hint === 'like-django' && !binds && DJANGO_CONDITION.test(text)) return 'django';
  if (hint && !hint.startsWith('like-')) return hint;
  return match(IN_APPLICATION, application.slice(0, WINDOW)) ?? hint;
}
