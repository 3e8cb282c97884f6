import type { Upstream } from '../proxy/upstream.js';

/** A wrong password, an unknown role or pg_hba.conf, and no right to connect. PgBouncer has one code for all. */
const REFUSALS = ['28P01', '28000', '42501', '08P01'];

/** Tries the catalog's login at once, as otherwise nothing would until an app has used a table. Never rejects. */
export async function warnOfRefusedLogin(upstream: Upstream, warn: (message: string) => void): Promise<void> {
  const { user, password, database } = upstream;
  if (user === undefined) return;
  try {
    const { readCatalog } = await import('../engine/read-catalog.js');
    await readCatalog(upstream, { user, password, database: database ?? 'postgres' });
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    // With no database named, only a wrong password is sure to hold for the apps' own.
    if (database === undefined ? code === '28P01' : REFUSALS.includes(code))
      warn(`${message} Until then, detection goes by names and values.`);
  }
}
