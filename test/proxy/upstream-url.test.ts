import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { describeUpstream, resolveUpstream } from '../../src/proxy/upstream-url.js';
import { UserError } from '../../src/user-error.js';
import { scratch } from '../support/cli.js';
import { pem, pemFile } from './support.js';

const root = pemFile('root.crt');

test.each([
  ['postgres://u:p@db:5433/app', { host: 'db', port: 5433, user: 'u', password: 'p', database: 'app' }],
  ['postgresql://db', { host: 'db', port: 5432, user: undefined, database: undefined, sslmode: 'prefer' }],
  ['postgresql+asyncpg://u@db/app?ssl=require', { user: 'u', sslmode: 'require' }],
  [' "postgres://db/app"\r\n', { database: 'app' }],
  ['postgres://u%40x:p%40%2F%3F%23%25@db/my%20app', { user: 'u@x', password: 'p@/?#%', database: 'my app' }],
  ['postgres://u:a@b#c:d 100%+@db/app', { host: 'db', password: 'a@b#c:d 100%+' }],
  ['postgres://[::1]:5433/app', { host: '::1', port: 5433 }],
  ['postgres://%2Frun%2Fpg/app', { host: '/run/pg' }],
  ['postgres://u@/app?host=/run/pg&port=5433', { host: '/run/pg', port: 5433, user: 'u' }],
  ['postgres://db?user=a@b&password=c+d&dbname=e', { user: 'a@b', password: 'c+d', database: 'e' }],
  ['postgres://db?hostaddr=10.0.0.1', { host: '10.0.0.1' }],
  ['postgres://db?ssl=true', { sslmode: 'require' }],
  ['postgres://db?sslmode=no-verify', { sslmode: 'require' }],
  ['postgres://db?sslrootcert=system', { sslmode: 'verify-full' }],
  [`postgres://db?sslmode=verify-ca&sslrootcert=${root}`, { sslmode: 'verify-ca', rootCert: pem('root.crt') }],
  ['jdbc:postgresql://db:5433/app?user=u&password=a+b%2B', { port: 5433, user: 'u', password: 'a b+' }],
  ['jdbc:postgresql://db/app?ssl=true', { sslmode: 'verify-full' }],
  ['jdbc:postgresql://db/app?ssl', { sslmode: 'verify-full' }],
  ['jdbc:postgresql://db/app?ssl=true&sslmode=require', { sslmode: 'require' }],
  ['jdbc:postgresql://db/?ssl=true&sslfactory=org.postgresql.ssl.NonValidatingFactory', { sslmode: 'require' }],
  ['jdbc:postgresql:app', { host: 'localhost', database: 'app' }],
  ['host=db port = 5433 dbname=app user=u', { host: 'db', port: 5433, database: 'app', user: 'u' }],
  [String.raw`password='a \'b\\;' host=db options=''`, { host: 'db', password: String.raw`a 'b\;`, options: {} }],
  ['password=a;b=c host=db', { host: 'db', password: 'a;b=c' }],
  ['host=db requiressl=1', { sslmode: 'require' }],
  ['Host=db;Port=5433;Database=app;Username=u;Password=a b;', { host: 'db', port: 5433, user: 'u', password: 'a b' }],
  ['Server=db:5433; User Id=u; Pwd="a;""b"', { host: 'db', port: 5433, user: 'u', password: 'a;"b' }],
  ['host=db;ssl mode=VerifyFull;Trust Server Certificate=true', { sslmode: 'verify-full', options: {} }],
  ['ecto://u:p@db/app?ssl=true&pool_size=5', { user: 'u', database: 'app', sslmode: 'require' }],
  ['r2dbc:pool:postgresql://u:p@db:5433/app?sslMode=VERIFY_FULL', { port: 5433, sslmode: 'verify-full' }],
  ['r2dbcs:postgres://db/app', { sslmode: 'verify-full' }],
  ['db:5433', { host: 'db', port: 5433 }],
  ['[::1]:5433', { host: '::1', port: 5433 }],
  ['5433', { host: 'localhost', port: 5433 }],
  ['/run/pg', { host: '/run/pg', port: 5432 }],
  ['/run/pg/.s.PGSQL.5433', { host: '/run/pg', port: 5433 }],
])('reads %j', (url, expected) => {
  expect(resolveUpstream(url, {})).toMatchObject(expected);
});

test('keeps only the options that an app may be given', () => {
  const url = 'postgres://db?password=x&sslmode=require&channel_binding=prefer&options=-c%20search_path%3Da&schema=s';
  expect(resolveUpstream(url, {}).options).toEqual({ options: '-c search_path=a', schema: 's' });
});

test('falls back to DATABASE_URL, then to the PG variables, which also fill gaps', () => {
  const env = { PGHOST: 'c', PGPORT: '3', PGUSER: 'u', PGPASSWORD: 'p', PGDATABASE: 'd', PGSSLMODE: 'require' };
  const filled = { port: 3, user: 'u', password: 'p', database: 'd', sslmode: 'require' };
  expect(resolveUpstream('a', { ...env, DATABASE_URL: 'b' })).toMatchObject({ ...filled, host: 'a' });
  expect(resolveUpstream('', { ...env, DATABASE_URL: 'b' })).toMatchObject({ ...filled, host: 'b' });
  expect(resolveUpstream(undefined, env)).toMatchObject({ ...filled, host: 'c' });
  expect(resolveUpstream('postgres://a:1?sslmode=disable', env)).toMatchObject({ port: 1, sslmode: 'disable' });
  expect(() => resolveUpstream(undefined, {})).toThrow(/--upstream .* DATABASE_URL/);
  expect(() => resolveUpstream('a', { PGSSLMODE: 'yes' })).toThrow(/PGSSLMODE: its sslmode is unknown/);
});

test('PGREQUIRESSL asks for TLS, unless a mode is given', () => {
  expect(resolveUpstream('db', { PGREQUIRESSL: '1' }).sslmode).toBe('require');
  expect(resolveUpstream('db', { PGREQUIRESSL: '0' }).sslmode).toBe('prefer');
  expect(resolveUpstream('db', { PGREQUIRESSL: '1', PGSSLMODE: 'disable' }).sslmode).toBe('disable');
});

test.each([
  ['PGREQUIREPEER', 'postgres'],
  ['PGSSLCRLDIR', '/crl'],
  ['PGSSLCERTMODE', 'require', 'allow'],
  ['PGSSLMINPROTOCOLVERSION', 'TLSv1.3', 'TLSv1.2'],
])('%s=%s is refused rather than ignored', (name, strict, met = '') => {
  expect(() => resolveUpstream('db', { [name]: strict })).toThrow(`${name}: pgsleuth cannot honour`);
  expect(resolveUpstream('db', { [name]: met }).host).toBe('db');
});

test("an upstream that is silent on TLS takes that of the app's URL for the same server", () => {
  const env = { DATABASE_URL: 'postgres://app@db/shop?sslmode=require' };
  const modes = ['db:5432', 'other', 'postgres://db?sslmode=disable'].map((it) => resolveUpstream(it, env).sslmode);
  expect(modes).toEqual(['require', 'prefer', 'disable']);
});

test('a service ranks between the URL and the variables, and the password file fills what is left', () => {
  const HOME = scratch();
  const services = '# ours\r\n[other]\r\nhost=x\r\n[shop]\r\nhost=db\r\nport=5\r\nuser=u\r\n[bad]\r\nhost = x';
  writeFileSync(join(HOME, '.pg_service.conf'), services);
  writeFileSync(join(HOME, '.pgpass'), 'db:6:*:u:other\ndb:5:*:u:p\\:w\n', { mode: 0o600 });
  const env = { HOME, PGSERVICE: 'shop', PGPORT: '9', PGDATABASE: 'd' };
  expect(resolveUpstream(undefined, env)).toMatchObject({ host: 'db', port: 5, database: 'd', password: 'p:w' });
  expect(resolveUpstream('service=shop port=6', { HOME })).toMatchObject({ port: 6, password: 'other' });
  expect(() => resolveUpstream(undefined, { HOME, PGSERVICE: 'none' })).toThrow(/PGSERVICE: .*\.pg_service\.conf/);
  expect(() => resolveUpstream('service=bad', { HOME })).toThrow('.pg_service.conf:9 is no setting');
});

test("falls back to Spring's variables last, and gives their login to no other server", () => {
  const env = {
    SPRING_DATASOURCE_URL: 'jdbc:postgresql://s:4/shop',
    SPRING_DATASOURCE_USERNAME: 'u',
    SPRING_DATASOURCE_PASSWORD: 'p',
  };
  expect(resolveUpstream(undefined, env)).toMatchObject({ host: 's', database: 'shop', user: 'u', password: 'p' });
  for (const other of [{ PGHOST: 'c' }, { DATABASE_URL: 'c' }]) {
    expect(resolveUpstream(undefined, { ...env, ...other })).toMatchObject({ host: 'c', password: undefined });
  }
  expect(() => resolveUpstream(undefined, { SPRING_DATASOURCE_URL: 'jdbc:h2:mem:a' })).toThrow('SPRING_DATASOURCE_URL');
});

test.each([
  ['UTF-8', (text) => text],
  ['a BOM and CRLF', (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
])("finds libpq's default root certificate, saved with %s", (_, save) => {
  const HOME = scratch();
  mkdirSync(join(HOME, '.postgresql'));
  writeFileSync(join(HOME, '.postgresql/root.crt'), save(pem('root.crt')));
  expect(resolveUpstream('db', { HOME }).rootCert.replaceAll('\r', '')).toBe(pem('root.crt'));
});

test.each([
  ['mysql://u:hunter2@db/app', /not a Postgres URL/],
  ["host=db password='hunter2", /quote is not closed/],
  ['host=db password=a hunter2', /pair in it is malformed/],
  ['Host=a,b;Password=hunter2', /several hosts/],
  ['r2dbc:mysql://u:hunter2@db/app', /not a Postgres URL/],
  ['service=hunter2', /service is not defined/],
  ['u:hunter2@db:5432', /not a Postgres URL/],
  ['postgres://u:hunter2/app', /host or port is malformed/],
  ['postgres://u:12/hunter2@db/app', /%2F/],
  ['postgres://u:12?hunter2@db/app', /%3F/],
  ['postgres://u:@hunter2?a=@db/app', /%3F/],
  ['postgres://u:hunter2@db:99999', /port is not valid/],
  ['postgres://u:hunter2@::1/app', /IPv6 address in brackets/],
  ['postgres://u:hunter2@a,b/app', /several hosts/],
  ['postgres://db?sslmode=hunter2', /one of disable, allow/],
  ['postgres://db?sslmode=verify-ca', /needs a root certificate/],
  ['postgres://db?sslmode=require&sslrootcert=system', /Use sslmode=verify-full/],
  ['postgres://db?sslrootcert=/no/such.crt', /cannot read \/no\/such.crt: no such file/],
  [`postgres://db?sslrootcert=${pemFile('make.sh')}`, /holds no certificate/],
  [`postgres://db?sslcert=${root}`, /without sslkey/],
  ['postgres://db?sslcrl=revoked.crl', /cannot honour sslcrl/],
  ['postgres://db?sslMode=require', /cannot honour sslMode/],
  ['postgres://db?gssencmode=require', /cannot honour gssencmode/],
  ['postgres://db?channel_binding=require', /channel_binding=require cannot hold/],
])('refuses %s in one line without the password', (url, cause) => {
  expect(() => resolveUpstream(url, {})).toThrow(UserError);
  expect(() => resolveUpstream(url, {})).toThrow(cause);
  expect(() => resolveUpstream(url, {})).toThrow(/^(?!.*hunter2).*$/);
});

test('any encoded password comes back as it was', () => {
  const property = fc.property(fc.string({ unit: 'grapheme', minLength: 1 }), (password) => {
    const encoded = encodeURIComponent(password);
    expect(resolveUpstream(`postgres://u:${encoded}@db/app`, {}).password).toBe(password);
    expect(resolveUpstream(`jdbc:postgresql://db/app?password=${encoded}`, {}).password).toBe(password);
  });
  fc.assert(property, { seed: 1 });
});

test('no password that was pasted without encoding is ever shown', () => {
  const noise = fc.string({ unit: fc.constantFrom(...'@/?#:=&%[], 1a'), maxLength: 4 });
  const property = fc.property(noise, noise, (before, after) => {
    let shown: string;
    try {
      shown = describeUpstream(resolveUpstream(`postgres://u:${before}hunter2${after}@db/app`, {}));
    } catch (error) {
      expect(error).toBeInstanceOf(UserError);
      shown = error.message;
    }
    expect(shown).not.toContain('hunter2');
  });
  fc.assert(property, { seed: 1, numRuns: 5_000 });
});

test('describes an upstream without its login', () => {
  expect(describeUpstream(resolveUpstream('postgres://u:p@[::1]/app', {}))).toBe('[::1]:5432');
  expect(describeUpstream(resolveUpstream('/run/pg/', {}))).toBe('/run/pg/.s.PGSQL.5432');
});
