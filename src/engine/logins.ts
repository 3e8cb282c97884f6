// Keeps the logins for pgsleuth's own queries: the upstream's, or the app's for a server that a hook named.
import type { Caller } from '../executions/execution.js';
import type { Upstream } from '../proxy/upstream.js';

export type OwnLogin = Upstream & { readonly user: string };

/** An app may try a wrong password on purpose, so a few are kept. */
const PER_USER = 3;

export class Logins {
  private readonly named = new Map<string, Upstream[]>();

  constructor(private readonly upstream: Upstream | undefined) {}

  add(server: number, login: Upstream): void {
    const key = `${server} ${login.user ?? ''}`;
    this.named.set(key, [login, ...(this.named.get(key) ?? [])].slice(0, PER_USER));
  }

  /** Those to try for a caller's server, the likeliest first. Server 0 is the upstream. */
  for({ server = 0, user }: Pick<Caller, 'server' | 'user'>): OwnLogin[] {
    const { upstream, named } = this;
    if (server === 0 && upstream?.user !== undefined) return [{ ...upstream, user: upstream.user }];
    return (named.get(`${server} ${user}`) ?? named.get(`${server} `) ?? []).map((login) => ({ ...login, user }));
  }
}
