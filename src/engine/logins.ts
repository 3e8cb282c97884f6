// Keeps the logins for pgsleuth's own queries: the upstream's, and those that the app's hooks and variables give.
import type { Caller } from '../executions/execution.js';
import type { Upstream } from '../proxy/upstream.js';

export type OwnLogin = Upstream & { readonly user: string };

/** An app may try a wrong password on purpose, so a few are kept. */
const PER_USER = 3;

export class Logins {
  private readonly byServer = new Map<number, Map<string | undefined, Upstream[]>>();

  constructor(private readonly upstream: Upstream | undefined) {}

  add(server: number, login: Upstream): void {
    const byUser = this.byServer.get(server) ?? new Map<string | undefined, Upstream[]>();
    this.byServer.set(server, byUser.set(login.user, [login, ...(byUser.get(login.user) ?? [])].slice(0, PER_USER)));
  }

  /** Those to try for a caller's server, the likeliest first. Server 0 is the upstream. */
  for({ server = 0, user }: Pick<Caller, 'server' | 'user'>): OwnLogin[] {
    const { upstream } = this;
    if (server === 0 && upstream?.user !== undefined) return [{ ...upstream, user: upstream.user }];
    const byUser = this.byServer.get(server);
    // A program with no hook may log in as another user than its variables name.
    const logins = byUser?.get(user) ?? byUser?.get(undefined) ?? byUser?.values().next().value ?? [];
    return logins.map((login) => ({ ...login, user: login.user ?? user }));
  }
}
