// Points an app's own connection string at the proxy. All that need not change stays as it was written.
import { type Address, formatAddress } from '../proxy/address.js';
import { readKeywords, writeKeyword } from '../proxy/keyword-strings.js';
import { isTlsSetting } from '../proxy/tls-settings.js';
import { formOf, type StringKind } from '../proxy/url-settings.js';

/** What to put in place of the string's own, by libpq's names. */
export interface StringChange {
  readonly user?: string;
  readonly password?: string;
  readonly dbname?: string;
  readonly sslmode?: string;
}

/** Whether a setting would lead past the proxy, or demand of it what is true of the upstream alone. */
export const leadsAstray = (name: string) =>
  isTlsSetting(name) || /^(?:host|hostaddr|port|passfile|socket|socket_dir|socketFactory\w*)$/i.test(name);

const encoded = encodeURIComponent;

function repointUrl(text: string, kind: StringKind, proxy: Address, change: StringChange): string {
  const [, scheme = '', authority = '', path = '', query = ''] = /^(.*?:\/\/)([^/?]*)([^?]*)\??(.*)$/s.exec(text) ?? [];
  const { user, password, dbname, sslmode } = change;
  // Another user's password is of no use.
  const replaced = [
    ...Object.entries(change).flatMap(([name, it]) => (it === undefined ? [] : name)),
    ...(user ? ['password'] : []),
  ];
  const pairs = query.split('&').filter((pair) => {
    const [name = ''] = pair.split('=');
    return pair !== '' && (pair === 'sslmode=disable' || !leadsAstray(name)) && !replaced.includes(name);
  });
  if (sslmode) pairs.push(`sslmode=${sslmode}`);
  let login = authority.slice(0, authority.lastIndexOf('@') + 1);
  if (kind === 'jdbc' || (user === undefined && login === '')) {
    for (const [name, it] of Object.entries({ user, password }))
      if (it !== undefined) pairs.push(`${name}=${encoded(it)}`);
  } else if (user !== undefined || password !== undefined) {
    const name = user === undefined ? login.replace(/:.*|@$/s, '') : encoded(user);
    login = `${name}${password === undefined ? '' : `:${encoded(password)}`}@`;
  }
  // pgjdbc insists on the slash.
  const database = dbname === undefined ? path || (kind === 'jdbc' ? '/' : '') : `/${encoded(dbname)}`;
  const place = `${formatAddress(proxy)}${database}${pairs.length > 0 ? `?${pairs.join('&')}` : ''}`;
  return `${scheme.replace(/^r2dbcs:/i, 'r2dbc:')}${login}${place}`;
}

/** Gives nothing for a text that is no connection string for Postgres. */
export function repoint(given: string, proxy: Address, change: StringChange): string | undefined {
  const { kind, text } = formOf(given);
  if (kind === 'address') return undefined;
  if (kind !== 'keywords' && kind !== 'npgsql') return repointUrl(text, kind, proxy, change);
  const ours = Object.entries({ host: proxy.host, port: String(proxy.port), ...change }).filter(
    ([, it]) => it !== undefined,
  );
  const replaced = [...ours.map(([name]) => name), ...(change.user ? ['password'] : [])];
  const kept = readKeywords(text, kind).filter(
    ({ name, value }) =>
      (/^sslmode=disable$/i.test(`${name}=${value}`) || !leadsAstray(name)) && !replaced.includes(name),
  );
  const pairs = [...ours.map(([name, value]) => writeKeyword(name, value, kind)), ...kept.map((pair) => pair.text)];
  return pairs.join(kind === 'npgsql' ? ';' : ' ');
}
