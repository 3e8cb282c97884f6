import { isIPv6 } from 'node:net';

/** Connection settings by their libpq names. None is empty. */
export type UrlSettings = Map<string, string>;

/** Says what is wrong with a URL. Never quotes it: in a malformed URL any part may be the password. */
export class SettingsError extends Error {}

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

function entriesOf(text: string, jdbc: boolean): [string, string][] {
  // SQLAlchemy names its driver in the scheme, and GeoDjango has a scheme of its own.
  const scheme = /^(?:jdbc:postgresql|postgis|postgres(?:ql)?(?:\+\w+)?):\/\//i.exec(text);
  if (scheme) return urlEntries(text.slice(scheme[0].length), jdbc);
  if (jdbc) return urlEntries(`localhost/${text.replace(/^jdbc:postgresql:\/?/i, '')}`, jdbc);
  if (text.startsWith('/')) {
    const [, host = '', port = ''] = /^(.*?)(?:(?::|\/\.s\.PGSQL\.)(\d+))?$/s.exec(text) ?? [];
    return Object.entries({ host, port });
  }
  if (/[/@=\s]/.test(text)) throw new SettingsError(`it is not a Postgres URL. ${FORMS}`);
  return /^\d+$/.test(text) ? hostAndPort(`localhost:${text}`) : hostAndPort(text);
}

/** Reads a Postgres URL, a JDBC URL, `host:port` or a socket directory. */
export function parseSettings(given: string): UrlSettings {
  // Env files read by `docker run` keep their quotes.
  const text = given.trim().replace(/^(["'])(.*)\1$/s, '$2');
  const jdbc = /^jdbc:postgresql:/i.test(text);
  const settings = new Map(entriesOf(text, jdbc).filter(([name, value]) => name !== '' && value !== ''));
  translateSsl(settings, jdbc);
  return settings;
}
