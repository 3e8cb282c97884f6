import { isIPv6 } from 'node:net';
import { type KeywordKind, keywordKindOf, readKeywords } from './keyword-strings.js';
import { SettingsError } from './settings-error.js';

/** Connection settings by their libpq names. None is empty. */
export type UrlSettings = Map<string, string>;

const FORMS = 'Write postgres://user:password@host:port/database, jdbc:postgresql://host:port/database or host:port';
const ENCODE = 'If the password holds / ? or @, write them as %2F %3F and %40';

/** The query options whose values people write with a bare `@`. */
const FREE_TEXT = /^(user|password|sslpassword|sslrootcert|sslcert|sslkey|host|options|application_?name)$/i;

/** A `%` that starts no escape stands for itself, as in a password that was pasted without encoding. */
function decode(text: string): string {
  return text.replace(/(?:%[\da-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return escapes;
    }
  });
}

function cut(text: string, at: number): [string, string] {
  return at < 0 ? [text, ''] : [text.slice(0, at), text.slice(at + 1)];
}

function hostAndPort(text: string): [string, string][] {
  if (text.includes(',')) throw new SettingsError('it lists several hosts. Give the one to use');
  const [, bracketed, name = '', port = ''] = /^(?:\[([^\]]*)\]|([^:]*))(?::(\d*))?$/.exec(text) ?? [];
  const host = decode(bracketed ?? name);
  const valid = bracketed === undefined ? /^(\/.*|[\p{L}\p{N}_.-]+)$/u.test(host) : isIPv6(host);
  if (!valid && !/^(:\d*)?$/.test(text)) {
    throw new SettingsError(`its host or port is malformed. ${FORMS}, with an IPv6 address in brackets. ${ENCODE}`);
  }
  return [
    ['host', host],
    ['port', port],
  ];
}

/**
 * Splits as libpq does, which WHATWG URLs do not: the host may be empty, `#` is an ordinary character, and `+` is a
 * space only for JDBC.
 */
function urlEntries(afterScheme: string, jdbc: boolean): [string, string][] {
  const [location, query] = cut(afterScheme, afterScheme.indexOf('?'));
  const [authority, database] = cut(location, location.indexOf('/'));
  const pairs = query.split('&').map((pair) => cut(pair, pair.indexOf('=')));
  const at = authority.lastIndexOf('@');
  // Otherwise `user:12/34@host` would pass, and part of the password would be shown as a port.
  if (database.includes('@') || pairs.some((pair) => pair.join().includes('@') && !FREE_TEXT.test(pair[0]))) {
    throw new SettingsError(`it has an @ after the host. ${ENCODE}`);
  }
  const login = authority.slice(0, Math.max(at, 0));
  const [user, password] = cut(login, login.indexOf(':'));
  const decodeValue = (text: string) => decode(jdbc ? text.replaceAll('+', ' ') : text);
  return [
    ...hostAndPort(authority.slice(at + 1)),
    ['user', decode(user)],
    ['password', decode(password)],
    ['dbname', decodeValue(database)],
    ...pairs.map(([name, value]): [string, string] => [
      decode(name),
      name === 'ssl' && value === '' ? 'true' : decodeValue(value),
    ]),
  ];
}

/** Turns the `ssl` option of pgjdbc, node-postgres and asyncpg into an `sslmode`, unless one is given. */
function translateSsl(settings: UrlSettings, jdbc: boolean): void {
  const ssl = settings.get('ssl')?.toLowerCase();
  const factory = settings.get('sslfactory') ?? '';
  const unchecked = factory.endsWith('.NonValidatingFactory');
  if (unchecked || /\.(LibPQFactory|DefaultJavaSSLFactory)$/.test(factory)) settings.delete('sslfactory');
  settings.delete('ssl');
  if (ssl === undefined || settings.has('sslmode')) return;
  if (ssl === 'true' || ssl === '1') settings.set('sslmode', jdbc && !unchecked ? 'verify-full' : 'require');
  else if (ssl === 'false' || ssl === '0') settings.set('sslmode', jdbc ? 'prefer' : 'disable');
  else settings.set('sslmode', ssl);
}

export type StringKind = 'libpq' | 'jdbc' | 'ecto' | 'r2dbc' | KeywordKind | 'address';

/** SQLAlchemy names its driver in the scheme, and GeoDjango has a scheme of its own. */
const SCHEMES: readonly (readonly [StringKind, RegExp])[] = [
  ['libpq', /^(?:postgis|postgres(?:ql)?(?:\+\w+)?):\/\//i],
  ['jdbc', /^jdbc:postgresql:\/\//i],
  ['ecto', /^ecto:\/\//i],
  ['r2dbc', /^r2dbcs?:(?:pool:|proxy:)*postgres(?:ql)?:\/\//i],
];

/** What kind of connection string a text is, and the text in its full form. Anything else is taken for an address. */
export function formOf(given: string): { kind: StringKind; text: string } {
  const text = given
    .trim()
    // Env files read by `docker run` keep their quotes.
    .replace(/^(["'])(.*)\1$/s, '$2')
    .replace(/^jdbc:postgresql:(?!\/\/)\/?/i, 'jdbc:postgresql://localhost/');
  return { text, kind: SCHEMES.find(([, scheme]) => scheme.test(text))?.[0] ?? keywordKindOf(text) ?? 'address' };
}

/** r2dbc and Npgsql write `VERIFY_FULL` and `VerifyFull`, and r2dbc has capitals in its names. */
function inLibpqWords([given, value]: [string, string]): [string, string] {
  const name = /^ssl/i.test(given) ? given.toLowerCase() : given;
  if (name === 'sslmode') return [name, value.toLowerCase().replace(/^verify_?(?=\w)/, 'verify-')];
  return [name, /^(?:channel_binding|gssencmode)$/.test(name) ? value.toLowerCase() : value];
}

function keywordEntries(text: string, kind: KeywordKind): [string, string][] {
  const entries = readKeywords(text, kind).map(({ name, value }): [string, string] => [name, value]);
  const host = entries.findLast(([name]) => name === 'host')?.[1] ?? '';
  if (host.includes(',')) throw new SettingsError('it lists several hosts. Give the one to use');
  if (kind === 'keywords') return entries;
  // Npgsql lets a host have its own port.
  return [...entries.map(inLibpqWords), ...(/^(?:[^:]+|\[.*\]):\d+$/.test(host) ? hostAndPort(host) : [])];
}

function entriesOf(text: string, kind: StringKind): [string, string][] {
  if (kind === 'keywords' || kind === 'npgsql') return keywordEntries(text, kind);
  if (kind !== 'address') {
    const entries = urlEntries(text.slice(text.indexOf('://') + 3), kind === 'jdbc');
    if (kind !== 'r2dbc') return entries;
    return [['ssl', /^r2dbcs/i.test(text) ? 'true' : ''], ...entries.map(inLibpqWords)];
  }
  if (text.startsWith('/')) {
    const [, host = '', port = ''] = /^(.*?)(?:(?::|\/\.s\.PGSQL\.)(\d+))?$/s.exec(text) ?? [];
    return Object.entries({ host, port });
  }
  if (/[/@=\s]/.test(text)) throw new SettingsError(`it is not a Postgres URL. ${FORMS}`);
  return /^\d+$/.test(text) ? hostAndPort(`localhost:${text}`) : hostAndPort(text);
}

/** Reads a connection string of any kind, `host:port` or a socket directory. */
export function parseSettings(given: string): UrlSettings {
  const { kind, text } = formOf(given);
  const settings = new Map(entriesOf(text, kind).filter(([name, value]) => name !== '' && value !== ''));
  translateSsl(settings, kind === 'jdbc' || kind === 'r2dbc');
  return settings;
}
