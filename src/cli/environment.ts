import { type Address, formatAddress } from '../proxy/address.js';
import type { Upstream } from '../proxy/upstream.js';
import { resolveUpstream } from '../proxy/upstream-url.js';

/** Variables that would lead libpq past the proxy, or demand of it what is true of the upstream alone. */
const MISLEADING_VARIABLE = /^PG(SSL\w*|GSS\w*|HOSTADDR|SERVICE|REQUIRESSL|REQUIREPEER|CHANNELBINDING)$/;
/** An `Upstream`'s options are free of the like, but for pgjdbc's way to dial elsewhere. */
const MISLEADING_OPTION = /^socketFactory/;

/** Options that both kinds of URL have, as libpq and pgjdbc name them. libpq rejects a name that it does not know. */
const SHARED_OPTIONS = [
  ['application_name', 'ApplicationName'],
  ['connect_timeout', 'connectTimeout'],
  ['options', 'options'],
] as const;

type Options = Record<string, string | undefined>;

function query(options: Options): string {
  // Not URLSearchParams: it writes a space as `+`, which libpq keeps.
  const pairs = Object.entries(options).flatMap(([name, value]) =>
    value === undefined ? [] : `${encodeURIComponent(name)}=${encodeURIComponent(value)}`,
  );
  return pairs.length > 0 ? `?${pairs.join('&')}` : '';
}

/** The kind of URL that was given keeps its options. The other kind gets those that it has a name for. */
function splitOptions(upstream: Upstream, fromJdbc: boolean): { libpq: Options; jdbc: Options } {
  const given = Object.fromEntries(Object.entries(upstream.options).filter(([name]) => !MISLEADING_OPTION.test(name)));
  const other: Options = {};
  for (const [libpq, jdbc] of SHARED_OPTIONS) other[fromJdbc ? libpq : jdbc] = given[libpq] ?? given[jdbc];
  if (!fromJdbc) return { libpq: given, jdbc: other };
  if (given.currentSchema) {
    const searchPath = `-c search_path=${given.currentSchema.replace(/[\\ ]/g, '\\$&')}`;
    other.options = other.options ? `${other.options} ${searchPath}` : searchPath;
  }
  return { libpq: other, jdbc: given };
}

export interface Destination {
  readonly upstream: Upstream;
  /** The upstream as the user wrote it, if they did. */
  readonly given: string | undefined;
  readonly proxy: Address;
  readonly offersTls: boolean;
}

/** The upstream's database and login, by way of the proxy. */
export function connectionUrls({ upstream, given = '', proxy }: Omit<Destination, 'offersTls'>) {
  const { user, password, database = '' } = upstream;
  const text = given.replace(/^[\s"']+/, '');
  const options = splitOptions(upstream, /^jdbc:/i.test(text));
  // Some libraries know only one of the schemes, or name their driver in it.
  const scheme = /^post[\w+]+(?=:\/\/)/.exec(text)?.[0] ?? 'postgresql';
  const secret = password === undefined ? '' : `:${encodeURIComponent(password)}`;
  const login = user === undefined ? '' : `${encodeURIComponent(user)}${secret}@`;
  const place = `${formatAddress(proxy)}/${encodeURIComponent(database)}`;
  return {
    url: `${scheme}://${login}${place}${query(options.libpq)}`,
    jdbcUrl: `jdbc:postgresql://${place}${query({ ...options.jdbc, user, password })}`,
  };
}

/** An upstream given as host:port names no login, so the app keeps the one in its own DATABASE_URL. */
function withOwnLogin(destination: Destination, inherited: NodeJS.ProcessEnv): Destination {
  const given = inherited.DATABASE_URL;
  if (destination.upstream.user !== undefined || !given) return destination;
  try {
    const own = resolveUpstream(given, {});
    return { ...destination, given, upstream: { ...own, database: destination.upstream.database ?? own.database } };
  } catch {
    return destination;
  }
}

/** The wrapped command's environment: `inherited`, with every way to the database leading to the proxy. */
export function commandEnvironment(inherited: NodeJS.ProcessEnv, target: Destination, api: string) {
  const destination = withOwnLogin(target, inherited);
  const { upstream, proxy, offersTls } = destination;
  const { url, jdbcUrl } = connectionUrls(destination);
  const ours: Options = {
    // An app that keeps a JDBC URL there could not read any other kind.
    DATABASE_URL: inherited.DATABASE_URL?.startsWith('jdbc:') ? jdbcUrl : url,
    PGHOST: proxy.host,
    PGPORT: String(proxy.port),
    PGUSER: upstream.user,
    PGPASSWORD: upstream.password,
    PGDATABASE: upstream.database,
    // Channel binding cannot succeed across two TLS sessions. With no TLS, some drivers must be told not to insist.
    [offersTls ? 'PGCHANNELBINDING' : 'PGSSLMODE']: 'disable',
    SPRING_DATASOURCE_URL: jdbcUrl,
    SPRING_DATASOURCE_USERNAME: upstream.user,
    SPRING_DATASOURCE_PASSWORD: upstream.password,
    PGSLEUTH_JDBC_URL: jdbcUrl,
    PGSLEUTH_URL: api,
  };
  return Object.fromEntries([
    ...Object.entries(inherited).filter(([name]) => !MISLEADING_VARIABLE.test(name)),
    ...Object.entries(ours).filter(([, value]) => value !== undefined),
  ]);
}
