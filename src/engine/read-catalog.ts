// Connects to a database to read its catalog.
import { type Login, readSnapshot } from '../catalog/read-snapshot.js';
import type { Snapshot } from '../catalog/table.js';
import { dialUpstream, fallbackOf } from '../proxy/dial.js';
import type { Upstream } from '../proxy/upstream.js';

const REFUSED_BY_HBA = '28000';

/** Reads a catalog over the same kind of connection that apps get, with `sslmode`'s second try. */
export async function readCatalog(upstream: Upstream, login: Login): Promise<Snapshot> {
  let fallback: Upstream | undefined;
  const dial = async () => {
    const socket = await dialUpstream(upstream);
    fallback = fallbackOf(upstream, socket);
    return socket;
  };
  try {
    return await readSnapshot(dial, login);
  } catch (error) {
    if (!fallback || (error as NodeJS.ErrnoException).code !== REFUSED_BY_HBA) throw error;
    return readCatalog(fallback, login);
  }
}
