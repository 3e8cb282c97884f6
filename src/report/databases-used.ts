import type { Caller, Execution } from '../executions/execution.js';
import { MAX_DATABASES } from '../executions/limits.js';
import type { DatabaseUse } from './report.js';

type Counted = { -readonly [Key in keyof DatabaseUse]: DatabaseUse[Key] };

/** Counts the statements that each database of each server was sent. */
export class DatabasesUsed {
  private readonly uses = new Map<string, Counted>();
  private readonly byCaller = new WeakMap<Caller, Counted>();

  /** `servers` has the servers' names by their numbers. */
  note({ caller, shape, context }: Execution, servers: ReadonlyMap<number, string>): void {
    if (context?.fromSession) return;
    const use = this.byCaller.get(caller) ?? this.begin(caller, servers.get(caller.server ?? 0));
    use.statements++;
    if (shape.command?.kind === 'ddl' || context?.phase === 'migration') use.migrating++;
  }

  list(): DatabaseUse[] {
    return [...this.uses.values()].map((use) => ({ ...use })).sort((a, b) => b.statements - a.statements);
  }

  private begin(caller: Caller, server: string | undefined): Counted {
    const key = `${server}\0${caller.database}`;
    const use = this.uses.get(key) ?? { server, database: caller.database, statements: 0, migrating: 0 };
    if (this.uses.size < MAX_DATABASES) this.uses.set(key, use);
    this.byCaller.set(caller, use);
    return use;
  }
}
