// The command's variables when the user has given an upstream, which then replaces the app's own server.
import { type Address, formatAddress } from '../proxy/address.js';
import { isSocketDirectory, type Upstream } from '../proxy/upstream.js';
import { withDefaults } from '../proxy/upstream-url.js';
import { formOf, parseSettings, type UrlSettings } from '../proxy/url-settings.js';
import { leadsAstray, repoint, type StringChange } from './repoint.js';

/** Variables that would lead libpq past the proxy, or demand of it what is true of the upstream alone. */
const MISLEADING_VARIABLE = /^PG(SSL\w*|GSS\w*|HOSTADDR|SERVICE|REQUIRESSL|REQUIREPEER|CHANNELBINDING)$/;

/** These are led to the proxy only where they name the upstream. */
const OTHER_STRINGS = /^(?:SPRING_R2DBC_URL|ConnectionStrings__\w+)$/i;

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

/** The options for URLs that have to be made up, each under the names that its kind knows. */
function splitOptions({ options }: Upstream, fromKeywords: boolean): { libpq: Options; jdbc: Options } {
  const libpq: Options = fromKeywords
    ? Object.fromEntries(Object.entries(options).filter(([it]) => !leadsAstray(it)))
    : {};
  const jdbc: Options = {};
  for (const [ours, theirs] of SHARED_OPTIONS) {
    // Most URL parsers read `-c+name` as a space, and no server takes it otherwise.
    libpq[ours] = (options[ours] ?? options[theirs])?.replace(/(^|\+)-c\+/g, ' -c ').trim();
    jdbc[theirs] = libpq[ours];
  }
  if (options.currentSchema) {
    const searchPath = `-c search_path=${options.currentSchema.replace(/[\\ ]/g, '\\$&')}`;
    libpq.options = libpq.options ? `${libpq.options} ${searchPath}` : searchPath;
  }
  return { libpq, jdbc };
}

export interface Destination {
  readonly upstream: Upstream;
  /** The upstream as the user wrote it, if they did. */
  readonly given: string | undefined;
  readonly proxy: Address;
  readonly offersTls: boolean;
}

export const loginOf = ({ user, password, passwordIsFiled, database }: Upstream): StringChange => ({
  user,
  password: passwordIsFiled ? undefined : password,
  dbname: database,
});

/** The upstream's database and login, by way of the proxy. The kind of URL that was given keeps its options. */
export function connectionUrls(
  { upstream, given = '', proxy }: Omit<Destination, 'offersTls'>,
  login = loginOf(upstream),
) {
  const { kind } = formOf(given);
  const options = splitOptions(upstream, kind === 'keywords' || kind === 'address');
  const place = `//${formatAddress(proxy)}/`;
  const url = kind === 'libpq' || kind === 'ecto' ? given : `postgresql:${place}${query(options.libpq)}`;
  const jdbcUrl = kind === 'jdbc' ? given : `jdbc:postgresql:${place}${query(options.jdbc)}`;
  return { url: repoint(url, proxy, login) ?? '', jdbcUrl: repoint(jdbcUrl, proxy, login) ?? '' };
}

/** What one of the app's connection strings comes to, or libpq's variables alone. Nothing if it cannot be read. */
export function ownSettings(text: string | undefined, env: NodeJS.ProcessEnv): UrlSettings | undefined {
  try {
    return withDefaults(text?.trim() ? parseSettings(text) : new Map(), env);
  } catch {
    return undefined;
  }
}

const hostOf = (host = 'localhost') =>
  isSocketDirectory(host) || /^(?:127\.0\.0\.1|::1)$/.test(host) ? 'localhost' : host.toLowerCase();

const isUpstream = (own: UrlSettings | undefined, { host, hostName, port }: Upstream) =>
  own !== undefined &&
  Number(own.get('port') ?? 5432) === port &&
  [host, hostName ?? host].some((name) => hostOf(name) === hostOf(own.get('hostaddr') ?? own.get('host')));

/** An upstream that names another database than the app's is meant to replace it, as for a test run. */
const namesSameDatabase = (own: UrlSettings | undefined, upstream: Upstream) =>
  isUpstream(own, upstream) && (upstream.database ?? own?.get('dbname')) === (own?.get('dbname') ?? upstream.database);

/** An app that names the upstream's database keeps its login. Any other gets the upstream's login and database. */
function changeFor(own: UrlSettings | undefined, upstream: Upstream): StringChange {
  const { user, password, dbname } = loginOf(upstream);
  if (!namesSameDatabase(own, upstream)) return { user, password: user && password, dbname };
  const isSameUser = (own?.get('user') ?? user) === user;
  return {
    user: own?.has('user') ? undefined : user,
    password: isSameUser && !own?.has('password') ? password : undefined,
    dbname: own?.has('dbname') ? undefined : dbname,
  };
}

/** The login that the app ends up with. */
function loginAfter(own: UrlSettings | undefined, upstream: Upstream): StringChange {
  const { user, password, dbname } = changeFor(own, upstream);
  const ownPassword = user === undefined || namesSameDatabase(own, upstream) ? own?.get('password') : undefined;
  return { user: user ?? own?.get('user'), password: password ?? ownPassword, dbname: dbname ?? own?.get('dbname') };
}

/** The upstream with no user or database but those that the user gave with it. libpq's variables may be the shell's. */
export function asGiven({ upstream, given }: Destination, env: NodeJS.ProcessEnv): Upstream {
  const written = ownSettings(given, { ...env, PGUSER: '', PGDATABASE: '', PGSERVICE: '' });
  const user = written?.get('user');
  return { ...upstream, user, password: user && upstream.password, database: written?.get('dbname') };
}

/** The app's own strings by way of the proxy, and the logins that they end up with. */
function ownStrings(inherited: NodeJS.ProcessEnv, upstream: Upstream, proxy: Address) {
  const { DATABASE_URL, SPRING_DATASOURCE_URL, SPRING_DATASOURCE_USERNAME, SPRING_DATASOURCE_PASSWORD } = inherited;
  const springLogin = { PGUSER: SPRING_DATASOURCE_USERNAME, PGPASSWORD: SPRING_DATASOURCE_PASSWORD };
  // pgjdbc reads none of libpq's variables.
  const own = ownSettings(DATABASE_URL, DATABASE_URL?.startsWith('jdbc:') ? {} : inherited);
  const spring = ownSettings(SPRING_DATASOURCE_URL, springLogin);
  function repointed(text: string | undefined, settings: UrlSettings | undefined): string | undefined {
    try {
      return text && repoint(text, proxy, changeFor(settings, upstream));
    } catch {
      return undefined;
    }
  }
  // libpq's variables may be the shell's and not the app's, so with no URL of its own it gets the upstream's login.
  const login = loginAfter(DATABASE_URL?.trim() ? own : undefined, upstream);
  const ownUrl = repointed(DATABASE_URL, own);
  const ownJdbcUrl = repointed(SPRING_DATASOURCE_URL, spring);
  return { ownUrl, ownJdbcUrl, login, jdbcLogin: ownJdbcUrl ? loginAfter(spring, upstream) : login };
}

/** The value of PGSLEUTH_JDBC_URL, which no app reads unless it is told to. */
export function jdbcUrlFor(inherited: NodeJS.ProcessEnv, destination: Destination): string {
  const { ownUrl, ownJdbcUrl, login, jdbcLogin } = ownStrings(inherited, destination.upstream, destination.proxy);
  const full = [ownJdbcUrl, ownUrl].find((it) => it?.startsWith('jdbc:'));
  return (full && repoint(full, destination.proxy, jdbcLogin)) || connectionUrls(destination, login).jdbcUrl;
}

/** The parts of the upstream's login that the app ends up with. Its own are not copied to variables that it lacks. */
function upstreamsPart(login: StringChange, upstream: Upstream): StringChange {
  const { user, password, dbname } = loginOf(upstream);
  const isSameUser = login.user === user;
  return { user: isSameUser ? user : undefined, password: isSameUser ? password : undefined, dbname };
}

/** The wrapped command's environment: `inherited`, with every way to the database leading to the proxy. */
export function commandEnvironment(inherited: NodeJS.ProcessEnv, destination: Destination): NodeJS.ProcessEnv {
  const { proxy, offersTls } = destination;
  const upstream = asGiven(destination, inherited);
  const own = ownStrings(inherited, upstream, proxy);
  const [login, jdbcLogin] = [upstreamsPart(own.login, upstream), upstreamsPart(own.jdbcLogin, upstream)];
  // A URL with no database would outrank the app's settings file, and its driver would fill the gap from the shell.
  const mayMakeUrls = upstream.database !== undefined || !(inherited.PGDATABASE || inherited.PGSERVICE);
  const made = mayMakeUrls ? connectionUrls({ ...destination, upstream }, login) : undefined;
  const others = Object.entries(inherited).flatMap(([name, text]) => {
    const settings = OTHER_STRINGS.test(name) && text ? ownSettings(text, {}) : undefined;
    return settings?.has('host') && isUpstream(settings, upstream) ? [[name, repoint(text ?? '', proxy, {})]] : [];
  });
  const ours: Options = {
    // An app that keeps a JDBC URL there could not read any other kind.
    DATABASE_URL: own.ownUrl || (inherited.DATABASE_URL?.startsWith('jdbc:') ? made?.jdbcUrl : made?.url),
    PGHOST: proxy.host,
    PGPORT: String(proxy.port),
    PGUSER: login.user,
    PGPASSWORD: login.password,
    PGDATABASE: login.dbname,
    // Channel binding cannot succeed across two TLS sessions. With no TLS, some drivers must be told not to insist.
    [offersTls ? 'PGCHANNELBINDING' : 'PGSSLMODE']: 'disable',
    SPRING_DATASOURCE_URL: own.ownJdbcUrl || made?.jdbcUrl,
    SPRING_DATASOURCE_USERNAME: jdbcLogin.user,
    SPRING_DATASOURCE_PASSWORD: jdbcLogin.password,
    ...Object.fromEntries(others),
  };
  return Object.fromEntries([
    ...Object.entries(inherited).filter(([name]) => !MISLEADING_VARIABLE.test(name)),
    ...Object.entries(ours).filter(([, value]) => value !== undefined),
  ]);
}
