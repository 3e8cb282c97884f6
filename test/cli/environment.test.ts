import { expect, test } from 'vitest';
import { commandEnvironment } from '../../src/cli/environment.js';
import { resolveUpstream } from '../../src/proxy/upstream-url.js';

function environment(given, inherited = {}, changes = {}) {
  const proxy = { host: '127.0.0.1', port: 7 };
  const destination = { upstream: resolveUpstream(given, {}), given, proxy, offersTls: false, ...changes };
  return commandEnvironment(inherited, destination, 'http://127.0.0.1:8');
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
    PGSLEUTH_URL: 'http://127.0.0.1:8',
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

test('with an upstream that names no login, the app keeps its own', () => {
  const env = environment('db:5432', { DATABASE_URL: 'postgres://app:pw@db/shop?schema=s' });
  expect(env).toMatchObject({ DATABASE_URL: 'postgres://app:pw@127.0.0.1:7/shop?schema=s', PGUSER: 'app' });
  expect(environment('db:5432', { DATABASE_URL: 'mysql://a@b/c' }).DATABASE_URL).toBe('postgresql://127.0.0.1:7/');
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
