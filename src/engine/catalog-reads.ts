// Decides when a database's catalog must be read, and reads it.
import type { Databases } from '../executions/databases.js';
import { type Caller, databaseOf, type Execution } from '../executions/execution.js';
import { MAX_DATABASES } from '../executions/limits.js';
import type { TrafficEvent } from '../executions/traffic.js';
import { now } from './clock.js';
import { CATALOG_MAX_AGE_MS, CATALOG_RETRY_MS } from './limits.js';
import type { Logins } from './logins.js';

interface Read {
  /** When it began. It saw every change that was committed before. */
  readonly at: number;
  /** When it ended, plus the time to wait before trying again. */
  readonly retryAt: number;
  readonly failed: boolean;
  stale: boolean;
  /** How many more DDL statements may be learnt from the wire before a new read. A large catalog is slow to read. */
  spare: number;
}

/** A catalog of up to so many tables is read again after every change. */
const SMALL_CATALOG = 200;

const UNKNOWN_DATABASE = '3D000';

export class CatalogReads {
  private readonly logins: Logins;
  private readonly reads = new Map<string, Read>();
  /** Connections whose open transaction has run DDL. */
  private readonly migrating = new Set<number>();
  /** Bindings whose unknown tables have been looked for. */
  private readonly sought = new WeakSet<object>();

  constructor(logins: Logins) {
    this.logins = logins;
  }

  /** The database whose catalog should be read before this execution is analysed. It must see every one, in order. */
  dueFor(execution: Execution, databases: Databases): string | undefined {
    const { command } = execution.shape;
    if (command) this.follow(execution);
    // A clone may be gone before it can be read, but its template stays.
    const template = command?.kind === 'create-database' && !execution.error ? command.template : undefined;
    if (template && template !== 'template0')
      return (this.reads.get(databaseOf(execution.caller, template))?.stale ?? true) ? template : undefined;
    return this.isDue(execution, databases) ? execution.caller.database : undefined;
  }

  forget(connection: number): void {
    this.migrating.delete(connection);
  }

  private isDue(execution: Execution, databases: Databases): boolean {
    const { shape, caller, end } = execution;
    if (execution.error || !shape.query?.relations.length) return false;
    const { subject, tables } = databases.bind(execution);
    if (!subject) return false;
    const read = this.reads.get(databaseOf(caller, caller.database));
    if (!read) return true;
    if (end < read.at) return false;
    if (read.failed) return end > read.retryAt;
    if (read.stale || end - read.at > CATALOG_MAX_AGE_MS) return true;
    if (this.sought.has(tables)) return false;
    this.sought.add(tables);
    // An unknown table was created, or recreated, without going through the proxy.
    const isNew = (oid: number) => oid !== 0 && !tables.some(({ info }) => info?.oid === oid || info?.oid === 0);
    return tables.some(({ info }) => !info) || execution.fields.some(({ tableOid }) => isNew(tableOid));
  }

  /** Marks every catalog as stale. Call it when statements were lost, as any of them may have been DDL. */
  distrust(): void {
    for (const read of this.reads.values()) read.stale = true;
  }

  /** Never rejects. Returns undefined if the database no longer exists, which leaves the DDL seen on the wire. */
  async read(caller: Caller, database: string): Promise<TrafficEvent | undefined> {
    const at = now();
    const event = await this.attempt(caller, database);
    const failed = event?.kind !== 'catalog';
    // A read that hangs holds up analysis, so the slower it failed, the longer the wait.
    const retryAt = now() + CATALOG_RETRY_MS + 20 * (now() - at);
    const spare = event?.kind === 'catalog' ? Math.floor((event.snapshot.tables.length - SMALL_CATALOG) / 4) : 0;
    if (this.reads.size >= MAX_DATABASES) this.reads.delete(this.reads.keys().next().value ?? '');
    this.reads.set(databaseOf(caller, database), { at, retryAt, failed, stale: false, spare });
    return event;
  }

  private async attempt(caller: Caller, name: string): Promise<TrafficEvent | undefined> {
    const database = databaseOf(caller, name);
    let reason =
      'The catalog was not read, as the upstream has no login. Give --upstream a URL with a user and password';
    for (const login of this.logins.for(caller)) {
      try {
        const { readCatalog } = await import('./read-catalog.js');
        const snapshot = await readCatalog(login, { user: login.user, password: login.password, database: name });
        return { kind: 'catalog', database, snapshot };
      } catch (error) {
        const { code, message } = error as NodeJS.ErrnoException;
        if (code === UNKNOWN_DATABASE) return undefined;
        reason = message;
      }
    }
    return { kind: 'no-catalog', database, reason };
  }

  private follow({ shape: { command }, caller, transaction, end, error }: Execution): void {
    if (command?.kind === 'ddl' && transaction !== 0) this.migrating.add(caller.connection);
    else if (
      (command?.kind === 'ddl' && !error) ||
      (command?.kind === 'end' && this.migrating.delete(caller.connection))
    ) {
      const read = this.reads.get(databaseOf(caller, caller.database));
      if (read && end >= read.at && !(command.kind === 'ddl' && command.node && read.spare-- > 0)) read.stale = true;
    } else if ((command?.kind === 'create-database' || command?.kind === 'drop-database') && !error) {
      this.reads.delete(databaseOf(caller, command.name));
    }
  }
}
