import { expect, test } from 'vitest';
import { commandEnvironment, jdbcUrlFor } from '../../src/cli/environment.js';
import { resolveUpstream } from '../../src/proxy/upstream-url.js';

function environment(given, inherited = {}, changes = {}) {
  const proxy = { host: '127.0.0.1', port: 7 };
  const destination = {
    upstream: resolveUpstream(given, changes.filled ?? {}),
    given,
    proxy,
    offersTls: false,
    ...changes,
  };
  return { ...commandEnvironment(inherited, destination), PGSLEUTH_JDBC_URL: jdbcUrlFor(inherited, destination) };
}

test('every variable leads to the proxy, with the login', () => {
  const jdbc = 'jdbc:postgresql://127.0.0.1:7/my%20db?user=app&password=p%40%2F%20%2B%26';
  const inherited = { HOME: '/h', PGHOSTADDR: '::1', PGSERVICE: 's', PGSSLMODE: 'require', PGSSLROOTCERT: 'system' };
  expect(environment('postgres://app:p%40%2F%20+%26@[::1]:5/my%20db?sslmode=require', inherited)).toEqual({
    HOME: '/h',
    DATABASE_URL: 'postgres://app:p%40%2F%20%2B%26@127.0.0.1:7/my%20db',
    PGHOST: '127.0.0.1',
    PGPORT: '7',
    PGUSER: 'app',
    PGPASSWORD: 'p@/ +&',
    PGDATABASE: 'my db',
    PGSSLMODE: 'disable',
    SPRING_DATASOURCE_URL: jdbc,
    SPRING_DATASOURCE_USERNAME: 'app',
    SPRING_DATASOURCE_PASSWORD: 'p@/ +&',
    PGSLEUTH_JDBC_URL: jdbc,
  });
});

test.each([
  [
    'postgresql+psycopg:///d?host=/run/pg&application_name=a%20b&schema=s&channel_binding=prefer',
    'postgresql+psycopg://127.0.0.1:7/d?application_name=a%20b&schema=s',
    'jdbc:postgresql://127.0.0.1:7/d?ApplicationName=a%20b',
  ],
  [
    'jdbc:postgresql://db/d?currentSchema=s&prepareThreshold=0&socketFactory=x.Y&socketTimeout=9',
    'postgresql://127.0.0.1:7/d?options=-c%20search_path%3Ds',
    'jdbc:postgresql://127.0.0.1:7/d?currentSchema=s&prepareThreshold=0&socketTimeout=9',
  ],
  ['db:5432', 'postgresql://127.0.0.1:7/', 'jdbc:postgresql://127.0.0.1:7/'],
])('%s keeps the options that each kind of URL understands', (given, url, jdbc) => {
  expect(environment(given)).toMatchObject({ DATABASE_URL: url, PGSLEUTH_JDBC_URL: jdbc });
});

test('an app that keeps a JDBC URL in DATABASE_URL gets one', () => {
  const { DATABASE_URL } = environment('postgres://db/d', { DATABASE_URL: 'jdbc:postgresql://db/d' });
  expect(DATABASE_URL).toBe('jdbc:postgresql://127.0.0.1:7/d');
});

test("a JDBC URL gets the login of libpq's variables, which pgjdbc does not read", () => {
  const env = environment('postgres://app:p@db/d', { DATABASE_URL: 'jdbc:postgresql://db/d', PGUSER: 'app' });
  expect(env.DATABASE_URL).toBe('jdbc:postgresql://127.0.0.1:7/d?user=app&password=p');
});

test('with an upstream that names no login, the app keeps its own', () => {
  const env = environment('db:5432', { DATABASE_URL: 'postgres://app:pw@db/shop?schema=s' });
  expect(env.DATABASE_URL).toBe('postgres://app:pw@127.0.0.1:7/shop?schema=s');
  expect(Object.keys(env).filter((name) => /USER|PASSWORD|PGDATABASE/.test(name))).toEqual([]);
  expect(environment('db:5432', { DATABASE_URL: 'mysql://a@b/c' }).DATABASE_URL).toBe('postgresql://127.0.0.1:7/');
});

test.each([
  [
    'postgresql+psycopg://app:p%2b@db/shop?options=-c+search_path%3Da,b&sslmode=require&x',
    'postgresql+psycopg://app:p%2b@127.0.0.1:7/shop?options=-c+search_path%3Da,b&x',
  ],
  [
    'postgres://app:p@DB:5432/shop?schema=s&pgbouncer=true',
    'postgres://app:p@127.0.0.1:7/shop?schema=s&pgbouncer=true',
  ],
  [
    'jdbc:postgresql://db/shop?user=app&currentSchema=a,b&stringtype=unspecified&ssl=true',
    'jdbc:postgresql://127.0.0.1:7/shop?user=app&currentSchema=a,b&stringtype=unspecified',
  ],
  ['postgres://app@db/shop?sslmode=disable', 'postgres://app@127.0.0.1:7/shop?sslmode=disable'],
  ['ecto://app:p@db/shop?pool_size=5&ssl=true', 'ecto://app:p@127.0.0.1:7/shop?pool_size=5'],
  ['r2dbcs:pool:postgresql://app:p@db/shop?schema=s', 'r2dbc:pool:postgresql://app:p@127.0.0.1:7/shop?schema=s'],
  [
    "host=db user=app dbname=shop options='-c a=b' sslmode=require",
    "host=127.0.0.1 port=7 user=app dbname=shop options='-c a=b'",
  ],
  [
    'Server=db;User Id=app;Database=shop;Search Path=s;SSL Mode=Require',
    'Host=127.0.0.1;Port=7;User Id=app;Database=shop;Search Path=s',
  ],
])("of the app's own %s, only the host, the port and TLS change", (DATABASE_URL, redirected) => {
  const env = environment('postgres://catalog:secret@db/shop', { DATABASE_URL });
  expect(env).toMatchObject({ DATABASE_URL: redirected, PGDATABASE: 'shop' });
  expect(JSON.stringify(env)).not.toContain('secret');
});

test.each([
  ['postgresql+asyncpg://app:p@prod/shop?a=b+c', 'postgresql+asyncpg://ci:s%3B@127.0.0.1:7/test?a=b+c'],
  ['postgres://app:p@db/shop_dev?schema=s', 'postgres://ci:s%3B@127.0.0.1:7/test?schema=s'],
  ['postgres://app:p@a,b/shop?schema=s', 'postgres://ci:s%3B@127.0.0.1:7/test?schema=s'],
  ['jdbc:postgresql://prod/shop?password=p&a=b', 'jdbc:postgresql://127.0.0.1:7/test?a=b&user=ci&password=s%3B'],
  ['Host=prod;Pwd=p;Pooling=false', 'Host=127.0.0.1;Port=7;Username=ci;Password="s;";Database=test;Pooling=false'],
])("%s names another server or database, and gets the upstream's login and database", (DATABASE_URL, redirected) => {
  expect(environment('postgres://ci:s;@db/test', { DATABASE_URL }).DATABASE_URL).toBe(redirected);
});

test("Spring's and .NET's own strings keep their options, and those for other servers are left alone", () => {
  const env = environment('postgres://catalog:secret@db/shop', {
    SPRING_DATASOURCE_URL: 'jdbc:postgresql://db:5432/shop?currentSchema=s&stringtype=unspecified',
    SPRING_DATASOURCE_USERNAME: 'app',
    SPRING_DATASOURCE_PASSWORD: 'p',
    SPRING_R2DBC_URL: 'r2dbc:postgresql://db/shop',
    ConnectionStrings__Shop: 'Host=db;Database=shop',
    ConnectionStrings__Audit: 'Host=audit;Database=log',
  });
  const jdbc = 'jdbc:postgresql://127.0.0.1:7/shop?currentSchema=s&stringtype=unspecified';
  expect(env).toMatchObject({
    SPRING_DATASOURCE_URL: jdbc,
    SPRING_DATASOURCE_USERNAME: 'app',
    SPRING_DATASOURCE_PASSWORD: 'p',
    PGSLEUTH_JDBC_URL: `${jdbc}&user=app&password=p`,
    SPRING_R2DBC_URL: 'r2dbc:postgresql://127.0.0.1:7/shop',
    ConnectionStrings__Shop: 'Host=127.0.0.1;Port=7;Database=shop',
    ConnectionStrings__Audit: 'Host=audit;Database=log',
  });
});

test("no variable is made up from the shell's user or database", () => {
  const shell = { PGUSER: 'me', PGPASSWORD: 'mine', PGDATABASE: 'dev' };
  const { PGSLEUTH_JDBC_URL: _, ...env } = environment('db:5432', shell, { filled: shell });
  expect(env).toEqual({ ...shell, PGHOST: '127.0.0.1', PGPORT: '7', PGSSLMODE: 'disable' });
  expect(environment('postgres://db/test', shell, { filled: shell })).toMatchObject({
    DATABASE_URL: 'postgres://127.0.0.1:7/test',
    SPRING_DATASOURCE_URL: 'jdbc:postgresql://127.0.0.1:7/test',
    PGUSER: 'me',
    PGDATABASE: 'test',
  });
});

test('a plus in the options of --upstream stays a plus', () => {
  expect(environment('postgres://db/d?options=-c+search_path%3Ds')).toMatchObject({
    DATABASE_URL: 'postgres://127.0.0.1:7/d?options=-c+search_path%3Ds',
    PGSLEUTH_JDBC_URL: 'jdbc:postgresql://127.0.0.1:7/d?options=-c%20search_path%3Ds',
  });
});

test('with a certificate on offer, TLS is left to the driver', () => {
  const env = environment(
    'db:5432',
    { PGSSLMODE: 'verify-full' },
    { offersTls: true, proxy: { host: '::1', port: 7 } },
  );
  expect(env).toMatchObject({ PGCHANNELBINDING: 'disable', PGHOST: '::1', DATABASE_URL: 'postgresql://[::1]:7/' });
  expect(env).not.toHaveProperty('PGSSLMODE');
});
