// Connection strings that are no URL: libpq's `host=db port=5432`, and Npgsql's `Host=db;Port=5432`.
import { SettingsError } from './settings-error.js';

export type KeywordKind = 'keywords' | 'npgsql';

export interface KeywordPair {
  /** As libpq has it, where it has the setting. */
  readonly name: string;
  readonly value: string;
  /** The pair as it was written. */
  readonly text: string;
}

const PAIRS: Readonly<Record<KeywordKind, RegExp>> = {
  keywords: /\s*((\w+)\s*=\s*(?:'((?:\\.|[^'\\])*)'|((?!')(?:\\.|[^\s\\])*)))\s*/sy,
  npgsql: /[\s;]*((\w[\w ]*?)\s*=\s*(?:("(?:""|[^"])*"|'(?:''|[^'])*')|((?!["'\s])[^;]*?)))\s*(?:;[\s;]*|$)/sy,
};

/** Npgsql ignores case and spaces in a name. */
const NPGSQL_NAMES: Readonly<Record<string, string>> = {
  server: 'host',
  username: 'user',
  userid: 'user',
  uid: 'user',
  pwd: 'password',
  psw: 'password',
  database: 'dbname',
  db: 'dbname',
  timeout: 'connect_timeout',
  applicationname: 'application_name',
  rootcertificate: 'sslrootcert',
  sslcertificate: 'sslcert',
  channelbinding: 'channel_binding',
  gssencryptionmode: 'gssencmode',
};

function pairsOf(text: string, kind: KeywordKind): KeywordPair[] | undefined {
  const pattern = new RegExp(PAIRS[kind]);
  const pairs: KeywordPair[] = [];
  while (pattern.lastIndex < text.length) {
    const [, whole, given = '', quoted, bare = ''] = pattern.exec(text) ?? [];
    if (whole === undefined) return undefined;
    if (kind === 'keywords') {
      pairs.push({ name: given, value: (quoted ?? bare).replace(/\\(.)/gs, '$1'), text: whole });
      continue;
    }
    const name = given.toLowerCase().replaceAll(' ', '');
    const mark = quoted?.[0] ?? '';
    const value = quoted === undefined ? bare : quoted.slice(1, -1).replaceAll(mark + mark, mark);
    pairs.push({ name: NPGSQL_NAMES[name] ?? name, value, text: whole });
  }
  return pairs;
}

/** A libpq password may hold a semicolon, so it takes one right after the first value, or a capital, to mean Npgsql. */
export function keywordKindOf(text: string): KeywordKind | undefined {
  if (!/^\w[\w ]*=/.test(text)) return undefined;
  const semicolon = /^[^=]*=\s*[^\s';]*\s*;\s*(?:\w[\w ]*=|$)/.test(text) && !/^password\s*=\S*\s+\w+\s*=/.test(text);
  return semicolon || /^(?:[A-Z]|\w+ \w)/.test(text) ? 'npgsql' : 'keywords';
}

export function readKeywords(text: string, kind: KeywordKind): KeywordPair[] {
  const pairs = pairsOf(text, kind);
  if (pairs) return pairs;
  const example = kind === 'npgsql' ? 'Host=db;Password="a;b"' : "host=db password='a b'";
  throw new SettingsError(`a pair in it is malformed, or a quote is not closed. Write it like ${example}`);
}

const NPGSQL_SPELLINGS: Readonly<Record<string, string>> = {
  host: 'Host',
  port: 'Port',
  user: 'Username',
  password: 'Password',
  dbname: 'Database',
};

export function writeKeyword(name: string, value: string, kind: KeywordKind): string {
  const plain = /^[\w.:/-]+$/.test(value);
  if (kind === 'keywords') return `${name}=${plain ? value : `'${value.replace(/['\\]/g, '\\$&')}'`}`;
  return `${NPGSQL_SPELLINGS[name] ?? name}=${plain ? value : `"${value.replaceAll('"', '""')}"`}`;
}
