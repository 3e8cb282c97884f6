// libpq's password and service files name the server, so the command gets copies that name the proxy.
import { writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isForServer, passwordEntries } from '../proxy/password-file.js';
import { ownServices, readService } from '../proxy/service-file.js';
import { UserError } from '../user-error.js';
import { asGiven, type Destination, loginOf, ownSettings } from './environment.js';
import { leadsAstray } from './repoint.js';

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

/** A service as its file has it. The first section of a name wins, so the user's own file may follow. */
export const serviceText = (name: string, settings: ReadonlyMap<string, string>) =>
  `[${name}]\n${[...settings].map(([key, value]) => `${key}=${value}\n`).join('')}\n`;

function serviceSection(name: string, destination: Destination, inherited: NodeJS.ProcessEnv): string {
  const login = loginOf(asGiven(destination, inherited));
  const { host, port } = destination.proxy;
  const ours = Object.entries({ host, port: String(port), ...login });
  const settings = new Map(ours.filter(([, value]) => value !== undefined));
  for (const [key, value] of readService(name, inherited)) {
    // Another user's password is of no use.
    const isStale = key === 'password' && login.user !== undefined;
    if (!leadsAstray(key) && !isStale && !settings.has(key)) settings.set(key, value);
  }
  return serviceText(name, settings);
}

/** Writes the copies to `scratch`, and gives the variables that name them. */
export function copyLibpqFiles(destination: Destination, inherited: NodeJS.ProcessEnv, scratch: string | undefined) {
  const named = [destination.upstream.service, ownSettings(inherited.DATABASE_URL, inherited)?.get('service')];
  const services = [...new Set(named)].filter((name) => name !== undefined);
  const sections = services.map((name) => serviceSection(name, destination, inherited)).join('');
  const files = {
    PGPASSFILE: passwordFile(destination, inherited),
    PGSERVICEFILE: sections && sections + ownServices(inherited),
  };
  const variables: NodeJS.ProcessEnv = services.includes(inherited.PGSERVICE ?? '')
    ? { PGSERVICE: inherited.PGSERVICE }
    : {};
  for (const [variable, text] of Object.entries(files)) {
    if (!text) continue;
    if (!scratch)
      throw new UserError(
        `Cannot copy libpq's password or service file to ${tmpdir()}. Set TMPDIR to a writable folder.`,
      );
    variables[variable] = join(scratch, variable);
    writeFileSync(join(scratch, variable), text, { mode: 0o600 });
  }
  return variables;
}
