// libpq's connection service files.
import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { SettingsError } from './settings-error.js';

/** Where builds of libpq look, if PGSYSCONFDIR does not say. */
const SYSTEM_FOLDERS = [
  '/etc/postgresql-common',
  '/etc/sysconfig/pgsql',
  '/etc/postgresql',
  '/usr/local/pgsql/etc',
  '/etc',
];

function ownFile(env: NodeJS.ProcessEnv): string {
  const folder = process.platform === 'win32' ? join(env.APPDATA ?? '', 'postgresql') : env.HOME || homedir();
  return env.PGSERVICEFILE || join(folder, '.pg_service.conf');
}

function textOf(file: string): string {
  try {
    return readFileSync(file, 'utf8').replace(/^\ufeff/, '');
  } catch {
    return '';
  }
}

export const ownServices = (env: NodeJS.ProcessEnv) => textOf(ownFile(env));

/** The settings of a service. The user's file wins over the system's, and a first section or setting over a second. */
export function readService(name: string, env: NodeJS.ProcessEnv): Map<string, string> {
  const folders = env.PGSYSCONFDIR ? [env.PGSYSCONFDIR] : SYSTEM_FOLDERS;
  for (const file of [ownFile(env), ...folders.map((folder) => join(folder, 'pg_service.conf'))]) {
    const lines = textOf(file)
      .split('\n')
      .map((line) => line.trim());
    const start = lines.findIndex((line) => line.startsWith(`[${name}]`));
    if (start < 0) continue;
    const settings = new Map<string, string>();
    for (let at = start + 1; at < lines.length && !lines[at]?.startsWith('['); at++) {
      const line = lines[at] ?? '';
      if (line === '' || line.startsWith('#')) continue;
      const [, key, value = ''] = /^(\w+)=(.*)$/.exec(line) ?? [];
      if (!key || key === 'service') throw new SettingsError(`${file}:${at + 1} is no setting. Write it as name=value`);
      if (value && !settings.has(key)) settings.set(key, value);
    }
    return settings;
  }
  throw new SettingsError(`its service is not defined in ${ownFile(env)}. Define it, or set PGSERVICEFILE`);
}
