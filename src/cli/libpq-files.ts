// libpq's password and service files name the server, so the command gets copies that name the proxy.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isForServer, passwordEntries } from '../proxy/password-file.js';
import { ownServices, readService } from '../proxy/service-file.js';
import { causeOf, UserError } from '../user-error.js';
import { type Destination, ownSettings } from './environment.js';
import { leadsAstray } from './redirect.js';

function passwordFile({ upstream, proxy }: Destination, env: NodeJS.ProcessEnv): string | undefined {
  const own = ownSettings(env.DATABASE_URL, env);
  const entries = passwordEntries(env, own?.get('passfile') ?? upstream.options.passfile);
  // The app may know the server by another name than --upstream does.
  const servers = [{ ...upstream, host: upstream.hostName ?? upstream.host }];
  if (own?.has('host')) servers.push({ ...upstream, host: own.get('host') ?? '' });
  const moved = entries
    .filter((entry) => servers.some((server) => isForServer(entry, server)))
    .map(([, , ...login]) => ['*', String(proxy.port), ...login]);
  return moved.length > 0 ? [...moved, ...entries].map((entry) => `${entry.join(':')}\n`).join('') : undefined;
}

function serviceSection(name: string, { proxy }: Destination, inherited: NodeJS.ProcessEnv, env: NodeJS.ProcessEnv) {
  const login = { user: env.PGUSER, password: env.PGPASSWORD, dbname: env.PGDATABASE };
  const kept = [...readService(name, inherited)].filter(([key]) => !leadsAstray(key) && !(key in login));
  const settings = [...Object.entries({ host: proxy.host, port: proxy.port, ...login }), ...kept];
  const lines = settings.flatMap(([key, value]) => (value === undefined ? [] : `${key}=${value}\n`));
  return `[${name}]\n${lines.join('')}\n`;
}

/** Gives the variables to add to `env`, which is the command's, and a function that removes the files. */
export function copyLibpqFiles(destination: Destination, inherited: NodeJS.ProcessEnv, env: NodeJS.ProcessEnv) {
  const named = [destination.upstream.service, ownSettings(inherited.DATABASE_URL, inherited)?.get('service')];
  const services = [...new Set(named)].filter((name) => name !== undefined);
  const sections = services.map((name) => serviceSection(name, destination, inherited, env)).join('');
  const files = Object.entries({
    PGPASSFILE: passwordFile(destination, inherited),
    // The first section of a name wins, so the user's own may follow.
    PGSERVICEFILE: sections && sections + ownServices(inherited),
  }).flatMap(([variable, text]) => (text ? { variable, text } : []));
  const variables: NodeJS.ProcessEnv = services.includes(inherited.PGSERVICE ?? '')
    ? { PGSERVICE: inherited.PGSERVICE }
    : {};
  let folder: string | undefined;
  const remove = () => void (folder && rmSync(folder, { recursive: true, force: true }));
  try {
    for (const { variable, text } of files) {
      folder ??= mkdtempSync(join(tmpdir(), 'pgsleuth-'));
      variables[variable] = join(folder, variable);
      writeFileSync(join(folder, variable), text, { mode: 0o600 });
    }
  } catch (error) {
    remove();
    throw new UserError(
      `Cannot copy libpq's password or service file to ${tmpdir()}: ${causeOf(error)}. Set TMPDIR to a writable folder.`,
    );
  }
  return { variables, remove };
}
