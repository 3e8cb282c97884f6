import { existsSync } from 'node:fs';
import { UserError } from '../user-error.js';
import { formatAddress } from './address.js';
import { passwordEntries, passwordFor } from './password-file.js';
import { readService } from './service-file.js';
import { SettingsError } from './settings-error.js';
import { isTlsSetting, resolveTls } from './tls-settings.js';
import { isSocketDirectory, socketPath, type Upstream } from './upstream.js';
import { parseSettings, type UrlSettings } from './url-settings.js';

/** The variables that fill what a URL leaves out. */
const VARIABLES = {
  host: 'PGHOST',
  hostaddr: 'PGHOSTADDR',
  port: 'PGPORT',
  user: 'PGUSER',
  password: 'PGPASSWORD',
  dbname: 'PGDATABASE',
  connect_timeout: 'PGCONNECT_TIMEOUT',
  sslmode: 'PGSSLMODE',
  requiressl: 'PGREQUIRESSL',
  sslrootcert: 'PGSSLROOTCERT',
  sslcert: 'PGSSLCERT',
  sslkey: 'PGSSLKEY',
  sslcrl: 'PGSSLCRL',
  sslcrldir: 'PGSSLCRLDIR',
  sslcertmode: 'PGSSLCERTMODE',
  ssl_min_protocol_version: 'PGSSLMINPROTOCOLVERSION',
  requirepeer: 'PGREQUIREPEER',
  channel_binding: 'PGCHANNELBINDING',
  gssencmode: 'PGGSSENCMODE',
};

/** The settings that become fields of an `Upstream`. */
const FIELDS = new Set(['host', 'hostaddr', 'port', 'user', 'password', 'dbname']);

/** libpq's default depends on how it was built, so look where its builds do. */
function localHost(port: number): string {
  return ['/var/run/postgresql', '/tmp'].find((directory) => existsSync(socketPath(directory, port))) ?? 'localhost';
}

/** Throws a `SettingsError` for what the proxy cannot honour. */
export function toUpstream(settings: UrlSettings, env: NodeJS.ProcessEnv): Upstream {
  if (settings.has('service')) throw new SettingsError('it names a service. Give the host and port');
  const digits = settings.get('port') ?? '5432';
  const port = Number(digits);
  if (!/^\d+$/.test(digits) || port < 1 || port > 65_535) {
    throw new SettingsError('its port is not valid. Use a number from 1 to 65535');
  }
  const host = settings.get('hostaddr') ?? settings.get('host') ?? localHost(port);
  if (!isSocketDirectory(host) && /[,@/\s]/.test(host)) {
    throw new SettingsError('its host is not valid. Give one name, address or socket directory');
  }
  return {
    host: host.replace(/^\[(.*)\]$/, '$1'),
    port,
    user: settings.get('user'),
    password: settings.get('password'),
    database: settings.get('dbname'),
    ...resolveTls(settings, env),
    options: Object.fromEntries([...settings].filter(([name]) => !FIELDS.has(name) && !isTlsSetting(name))),
  };
}

export const SPRING_LOGIN = { user: 'SPRING_DATASOURCE_USERNAME', password: 'SPRING_DATASOURCE_PASSWORD' };

const hasLibpqTarget = (env: NodeJS.ProcessEnv) =>
  Boolean(env.PGHOST || env.PGHOSTADDR || env.PGPORT || env.PGDATABASE || env.PGUSER || env.PGSERVICE);

export function assertNamed(given: string | undefined, env: NodeJS.ProcessEnv): void {
  if (hasLibpqTarget(env) || [given, env.DATABASE_URL, env.SPRING_DATASOURCE_URL].some((text) => text?.trim())) return;
  throw new UserError(
    'No upstream database given. Pass --upstream postgres://user:password@host:5432/database, or set DATABASE_URL.',
  );
}

/** The URL that names the upstream, and where it is from. There is none if the `PG*` variables alone name it. */
export function upstreamUrl(given: string | undefined, env: NodeJS.ProcessEnv) {
  assertNamed(given, env);
  const from = (source: string, text = env[source]) => (text?.trim() ? { source, text: text.trim() } : undefined);
  const first = from('--upstream', given ?? '') ?? from('DATABASE_URL');
  return first || hasLibpqTarget(env) ? first : from('SPRING_DATASOURCE_URL');
}

/** Fills the gaps as libpq does: from the service, and then from variables. `sources` learns those that were used. */
export function withDefaults(given: UrlSettings, env: NodeJS.ProcessEnv, sources: string[] = []): UrlSettings {
  const settings = new Map(given);
  const service = settings.get('service') ?? env.PGSERVICE;
  if (service) {
    if (!settings.has('service')) sources.push('PGSERVICE');
    for (const [name, value] of [...readService(service, env), ['service', service] as const])
      if (!settings.has(name)) settings.set(name, value);
  }
  // In a URL or a service, it outranks PGSSLMODE.
  if (settings.get('requiressl') === '1' && !settings.has('sslmode')) settings.set('sslmode', 'require');
  for (const [name, variable] of Object.entries(VARIABLES)) {
    const value = env[variable];
    if (!value || settings.has(name)) continue;
    settings.set(name, value);
    sources.push(variable);
  }
  return settings;
}

/** TLS is taken out of the app's URL, so an upstream that is silent on it must not protect the same server less. */
function inheritTls(written: UrlSettings, ownUrl: string | undefined): void {
  if (!ownUrl || written.has('sslmode')) return;
  try {
    const own = parseSettings(ownUrl);
    const place = (settings: UrlSettings) => `${settings.get('host')}:${settings.get('port') ?? 5432}`.toLowerCase();
    if (place(own) !== place(written) || !/^(?:require|no-verify|verify-)/.test(own.get('sslmode') ?? '')) return;
    for (const [name, value] of own)
      if (/^ssl(?:mode|rootcert)$/.test(name) && !written.has(name)) written.set(name, value);
  } catch {
    // It is for another kind of database.
  }
}

/** The upstream that `upstreamUrl` names. A service, variables and the password file fill the URL's gaps. */
export function resolveUpstream(given: string | undefined, env: NodeJS.ProcessEnv): Upstream {
  const url = upstreamUrl(given, env);
  const sources = url ? [url.source] : [];
  try {
    const written: UrlSettings = url ? parseSettings(url.text) : new Map();
    for (const [name, variable] of url?.source === 'SPRING_DATASOURCE_URL' ? Object.entries(SPRING_LOGIN) : []) {
      const value = env[variable];
      if (value && !written.has(name)) written.set(name, value);
    }
    for (const own of [env.DATABASE_URL, env.SPRING_DATASOURCE_URL]) inheritTls(written, own);
    const settings = withDefaults(written, env, sources);
    const service = settings.get('service');
    settings.delete('service');
    const hostName = settings.has('hostaddr') ? settings.get('host') : undefined;
    const upstream = { ...toUpstream(settings, env), ...(service && { service }), ...(hostName && { hostName }) };
    if (upstream.password !== undefined || upstream.user === undefined) return upstream;
    const entries = passwordEntries(env, settings.get('passfile'));
    const password = passwordFor({ ...upstream, host: hostName ?? upstream.host }, entries);
    return password === undefined ? upstream : { ...upstream, password, passwordIsFiled: true };
  } catch (error) {
    if (!(error instanceof SettingsError)) throw error;
    throw new UserError(`Cannot use the upstream given by ${sources.join(', ')}: ${error.message}.`);
  }
}

/** `host:port`, or the socket's path. Safe to show. */
export function describeUpstream(upstream: Upstream): string {
  return isSocketDirectory(upstream.host) ? socketPath(upstream.host, upstream.port) : formatAddress(upstream);
}
