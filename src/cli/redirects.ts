// With no upstream given, the app must reach the servers, databases and users that it would without pgsleuth. So that a
// program with no hook is seen all the same, the variables that name a server get the address of a proxy for that
// server. Nothing else in them changes, and where that is not safe they stay as they are.
import { existsSync, writeFileSync } from 'node:fs';
import { homedir, userInfo } from 'node:os';
import { join } from 'node:path';
import type { Address } from '../proxy/address.js';
import type { Destinations } from '../proxy/destinations.js';
import { probeUpstream } from '../proxy/dial.js';
import { DEFAULT_SOCKETS, isForServer, passwordEntries, passwordFor } from '../proxy/password-file.js';
import { ownServices, readService } from '../proxy/service-file.js';
import { isSocketDirectory, socketPath, type Upstream } from '../proxy/upstream.js';
import { SPRING_LOGIN, toUpstream, withDefaults } from '../proxy/upstream-url.js';
import { formOf, parseSettings, type UrlSettings } from '../proxy/url-settings.js';
import { serviceText } from './libpq-files.js';
import { repoint } from './repoint.js';
import { inOtherFolder, isLocalhost, isOtherHostShared, onOtherHost, onOtherPort } from './stand-ins.js';

/** Variables that change together, where `null` means unset. See src/hooks/README.md. */
export type Redirect = Readonly<Record<string, { original: string | null; redirected: string | null }>>;

export interface Redirecting {
  readonly env: NodeJS.ProcessEnv;
  readonly destinations: Destinations;
  /** A folder that only the user can read, and that lasts for the run. */
  readonly scratch: string;
  readonly offersTls: boolean;
}

/** A server that has got a proxy, and the variables that lead there. */
interface Move {
  readonly server: Upstream;
  readonly to: Partial<Address>;
  readonly changes: Readonly<Record<string, string>>;
  /** The variables whose values the move relies on. */
  readonly premises: readonly string[];
}

const CONNECTION_STRING = /^(?:DATABASE_URL|SPRING_(?:DATASOURCE|R2DBC)_URL|ConnectionStrings__\w+)$/i;

/** With one of these, the host is not where the driver connects, or the proxy could not log in for the app. */
const BINDING_SETTING = /^(?:hostaddr|socket|socket_dir|socketFactory\w*|sslcert)$/i;

const demandsTls = ({ host, sslmode }: Upstream) => !isSocketDirectory(host) && /^(?:require|verify)/.test(sslmode);

/** The server that the settings lead to, if a proxy may stand in for it. Throws if they cannot be honoured. */
function serverOf(settings: UrlSettings, { env, destinations }: Redirecting): Upstream | undefined {
  settings.delete('service');
  const server = toUpstream(settings, env);
  const hasCertificate =
    server.sslmode !== 'disable' && existsSync(join(env.HOME || homedir(), '.postgresql', 'postgresql.crt'));
  const isBound = [...settings.keys()].some((name) => BINDING_SETTING.test(name));
  if (!destinations.isWatched(server) || isBound || (hasCertificate && !isSocketDirectory(server.host)))
    return undefined;
  if (server.password !== undefined) return server;
  const login = { ...server, user: server.user ?? userInfo().username };
  return { ...server, password: passwordFor(login, passwordEntries(env, server.options.passfile)) };
}

/** The drivers of SQL Server and MySQL take strings of Npgsql's form too. */
function isNpgsql(text: string, port = ''): boolean {
  return port.includes('543') || (/\bHost\s*=/i.test(text) && /\bUsername\s*=/i.test(text) && port !== '3306');
}

async function moveString(name: string, given: string, run: Redirecting): Promise<Move | undefined> {
  const { env, destinations, offersTls } = run;
  const { kind, text } = formOf(given);
  if (kind === 'address') return undefined;
  const written = parseSettings(text);
  if (kind === 'npgsql' && !isNpgsql(text, written.get('port'))) return undefined;
  for (const [setting, variable] of name === 'SPRING_DATASOURCE_URL' ? Object.entries(SPRING_LOGIN) : [])
    if (env[variable] && !written.has(setting)) written.set(setting, env[variable]);

  // Some drivers fill a string's gaps from libpq's variables and some do not, so both ways must lead to one server.
  const { HOME, PGSERVICEFILE, PGSYSCONFDIR } = env;
  const own = withDefaults(written, { HOME, PGSERVICEFILE, PGSYSCONFDIR });
  const readsVariables = kind === 'libpq' || kind === 'keywords' || kind === 'ecto';
  const server = serverOf(readsVariables ? withDefaults(written, env) : new Map(own), run);
  if (!server || !own.has('host') || server.port !== Number(own.get('port') ?? 5432)) return undefined;

  let to: Address;
  if (isLocalhost(server.host)) to = { host: server.host, port: await onOtherPort(server, destinations) };
  else if (isSocketDirectory(server.host)) to = await destinations.standIn(server, { host: '127.0.0.1', port: 0 });
  else to = await onOtherHost(server, 0, destinations);
  // Taking the string's own mode out is not enough where a variable, a service or the driver's default demands TLS.
  const takesMode = (kind === 'libpq' && !/^\w+\+asyncpg:/i.test(text)) || kind === 'keywords';
  const sslmode =
    takesMode && /^(?:require|verify)/.test(server.sslmode) ? (offersTls ? 'require' : 'disable') : undefined;
  const changes = { [name]: repoint(given, to, { sslmode }) ?? given };
  return { server, to, changes, premises: readsVariables && !own.has('port') ? ['PGPORT', 'PGSERVICE'] : [] };
}

/** Whether a variable's connection string takes its port from PGPORT, for another host than this machine. */
function borrowsPort(text = ''): boolean {
  try {
    if (!/^(?:libpq|ecto)$/.test(formOf(text).kind) && !/(?:^| )host=/.test(text)) return false;
    const settings = parseSettings(text);
    return !settings.has('port') && !isLocalhost(settings.get('host') ?? 'localhost');
  } catch {
    return true;
  }
}

/** With no host named, libpq goes to its default socket, and other drivers to localhost. */
async function moveDefaultHost(server: Upstream, destinations: Destinations): Promise<number> {
  const port = await onOtherPort({ ...server, host: 'localhost' }, destinations);
  // /run/postgresql is /var/run/postgresql by another name.
  for (const host of DEFAULT_SOCKETS.slice(0, 2))
    if (existsSync(socketPath(host, server.port))) await destinations.standIn({ ...server, host }, { host, port });
  return port;
}

/** Changes one part of the address, and only a part that is set: a program may have a default of its own for the other. */
async function moveOnePart(server: Upstream, has: Record<keyof Address, boolean>, run: Redirecting) {
  const { env, destinations, scratch } = run;
  const isLocal = isLocalhost(server.host);
  const mayMovePort = has.port && !demandsTls(server) && !Object.values(env).some(borrowsPort);
  if (!has.host) return mayMovePort ? { port: await moveDefaultHost(server, destinations) } : undefined;
  if (isLocal && mayMovePort) return { port: await onOtherPort(server, destinations) };
  // libpq uses no TLS on a socket, so the variables that demand it can stay for the app's other servers.
  if (!isSocketDirectory(server.host) && !demandsTls(server) && (isLocal || !(await isOtherHostShared()))) {
    const address = await onOtherHost(server, server.port, destinations).catch(() => undefined);
    if (address) return { host: address.host };
  }
  return { host: await inOtherFolder(server, scratch, destinations) };
}

async function moveLibpqVariables(run: Redirecting): Promise<Move | undefined> {
  const { env, scratch } = run;
  const settings = withDefaults(new Map(), env);
  const has = { host: settings.has('host'), port: settings.has('port') };
  const server = has.host || has.port ? serverOf(settings, run) : undefined;
  if (!server) return undefined;
  // A local server that is down is one that the command may start, and Postgres too takes its port from PGPORT.
  if (isLocalhost(server.host) || isSocketDirectory(server.host))
    await probeUpstream({ ...server, sslmode: 'disable', options: { connect_timeout: '2' } });
  const to = await moveOnePart(server, has, run);
  if (!to) return undefined;

  const [part, value] = 'host' in to ? ['host', String(to.host)] : ['port', String(to.port)];
  const premises = ['PGHOST', 'PGHOSTADDR', 'PGPORT', 'PGSERVICE', 'PGSSLMODE'];
  const service = env.PGSERVICE ? readService(env.PGSERVICE, env) : undefined;
  if (!service?.has(part)) return { server, to, premises, changes: { [`PG${part.toUpperCase()}`]: value } };
  const file = join(scratch, 'services');
  writeFileSync(file, serviceText(env.PGSERVICE ?? '', service.set(part, value)) + ownServices(env), { mode: 0o600 });
  return { server, to, premises, changes: { PGSERVICEFILE: file } };
}

/** The password file names servers by host and port, so the command gets a copy that also names their proxies. */
function copyPasswords(moves: readonly Move[], { env, scratch }: Redirecting): Record<string, string> {
  const moved = moves.flatMap(({ server, to: { host, port } }) =>
    passwordEntries(env, server.options.passfile)
      .filter((entry) => isForServer(entry, server))
      .map(([, , ...login]) => [host?.replaceAll(':', '\\:') ?? '*', port ?? server.port, ...login]),
  );
  if (moved.length === 0) return {};
  const file = join(scratch, 'passwords');
  writeFileSync(file, [...moved, ...passwordEntries(env)].map((entry) => `${entry.join(':')}\n`).join(''), {
    mode: 0o600,
  });
  return { PGPASSFILE: file };
}

function groupOf({ changes, premises }: Pick<Move, 'changes' | 'premises'>, env: NodeJS.ProcessEnv): Redirect {
  const entry = (name: string) => ({ original: env[name] ?? null, redirected: changes[name] ?? env[name] ?? null });
  return Object.fromEntries([...premises, ...Object.keys(changes)].map((name) => [name, entry(name)]));
}

/** Starts a proxy for each server that the variables name. Gives the variables to change, and those that hooks put back. */
export async function redirectVariables(run: Redirecting) {
  const { env } = run;
  // What cannot be read or redirected is left for the app to use, or to fail on, as it would by itself.
  const attempt = (move: Promise<Move | undefined>) => move.catch(() => undefined);
  const moves: Move[] = [];
  const variables: Record<string, string> = {};
  for (const [name, given] of Object.entries(env)) {
    if (!given || !CONNECTION_STRING.test(name) || name in variables) continue;
    const move = await attempt(moveString(name, given, run));
    // A guard may refuse to run if its test database's URL equals this one, so equal variables stay equal.
    for (const twin of Object.keys(env).filter((it) => env[it] === given && !it.startsWith('PGSLEUTH_'))) {
      if (!move?.changes[name]) continue;
      variables[twin] = move.changes[name];
      moves.push({ ...move, changes: { [twin]: move.changes[name] } });
    }
  }
  const libpq = await attempt(moveLibpqVariables({ ...run, env: { ...env, ...variables } }));
  if (libpq) moves.push(libpq);

  // Channel binding cannot succeed across two TLS sessions.
  const binding: Record<string, string> = run.offersTls && moves.length > 0 ? { PGCHANNELBINDING: 'disable' } : {};
  const groups = [...moves, ...[copyPasswords(moves, run), binding].map((changes) => ({ changes, premises: [] }))];
  // R2DBC has no hook, even in a JVM that has one.
  const restored = groups.filter(({ changes }) => Object.keys(changes).some((name) => name !== 'SPRING_R2DBC_URL'));
  return {
    variables: Object.fromEntries(groups.flatMap(({ changes }) => Object.entries(changes))),
    redirects: restored.map((group) => groupOf(group, env)),
  };
}
