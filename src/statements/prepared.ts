import type { Kind } from '../wire/types.js';
import { NO_COLUMNS, type RowLayout } from './description.js';
import { MAX_PREPARED, MAX_PREPARED_SQL_LENGTH } from './limits.js';

/** Descriptions outlive their statements for this many texts, each at most this long. */
const DESCRIBED_TEXTS = 64;
const DESCRIBED_SQL_LENGTH = 16_384;

export class Prepared {
  /** The last one seen. Drivers stop asking once they know it. */
  description: RowLayout = NO_COLUMNS;
  lastUse = 0;

  constructor(
    readonly sql: string | undefined,
    public parameterKinds: readonly Kind[],
  ) {}
}

/** The prepared statements that the server holds for one connection. */
export class PreparedStatements {
  private unnamed: Prepared | undefined;
  private readonly named = new Map<string, Prepared>();
  private readonly described = new Map<string, Prepared>();
  private sqlLength = 0;
  private uses = 0;
  /** Why the server may hold a statement whose Parse is not here, if it may. */
  gap: string | undefined;

  get(name: string): Prepared | undefined {
    const prepared = name === '' ? this.unnamed : this.named.get(name);
    if (prepared) prepared.lastUse = ++this.uses;
    return prepared;
  }

  add(name: string, prepared: Prepared): void {
    if (this.described.size > 0) this.inherit(prepared);
    if (name === '') {
      this.unnamed = prepared;
      return;
    }
    this.remove(name);
    prepared.lastUse = ++this.uses;
    this.named.set(name, prepared);
    this.sqlLength += prepared.sql?.length ?? 0;
    if (this.named.size > MAX_PREPARED || this.sqlLength > MAX_PREPARED_SQL_LENGTH) this.forgetOlderHalf();
  }

  /** Takes a ParameterDescription. */
  describeParameters(prepared: Prepared, kinds: readonly Kind[]): void {
    prepared.parameterKinds = kinds;
    if (prepared.sql === undefined || prepared.sql.length > DESCRIBED_SQL_LENGTH) return;
    if (this.described.size >= DESCRIBED_TEXTS) this.described.clear();
    this.described.set(prepared.sql, prepared);
  }

  remove(name: string): void {
    if (name === '') {
      this.unnamed = undefined;
      return;
    }
    this.sqlLength -= this.named.get(name)?.sql?.length ?? 0;
    this.named.delete(name);
  }

  /** Follows a plain `DEALLOCATE name`, which psycopg and PDO send. Any other form leaves an entry to age out. */
  deallocate(sql: string | undefined): void {
    const [, plain, quoted] = /^deallocate (?:prepare )?(?:(\w+)|"([^"]+)");?$/i.exec(sql ?? '') ?? [];
    const name = plain?.toLowerCase() ?? quoted;
    if (name) this.remove(name);
  }

  removeNamed(): void {
    this.named.clear();
    this.sqlLength = 0;
  }

  /** asyncpg describes a text once, and may then parse it again without types and without asking. */
  private inherit(prepared: Prepared): void {
    const earlier = this.described.get(prepared.sql ?? '');
    if (!earlier) return;
    prepared.description = earlier.description;
    if (prepared.parameterKinds.length === 0) prepared.parameterKinds = earlier.parameterKinds;
  }

  private forgetOlderHalf(): void {
    const byUse = [...this.named].sort(([, a], [, b]) => a.lastUse - b.lastUse);
    for (const [name] of byUse.slice(0, byUse.length / 2)) this.remove(name);
    const limit = `${MAX_PREPARED.toLocaleString('en-US')} prepared statements or ${MAX_PREPARED_SQL_LENGTH / 2 ** 20} MiB of their SQL`;
    this.gap = `a connection had more than ${limit}`;
  }
}
