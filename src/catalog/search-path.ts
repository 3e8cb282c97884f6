export const DEFAULT_SEARCH_PATH = '"$user", public';

/** Stands for the temporary schemas of all sessions. */
export const TEMP_SCHEMA = 'pg_temp';

/** The names in a `search_path` setting, unquoted or folded to lower case as Postgres does. */
export function splitSearchPath(setting: string): string[] {
  return [...setting.matchAll(/"((?:[^"]|"")*)"|[^\s,]+/g)]
    .map(([bare, quoted]) => quoted?.replaceAll('""', '"') ?? bare.replace(/[A-Z]/g, (letter) => letter.toLowerCase()))
    .filter((name) => name !== '');
}
