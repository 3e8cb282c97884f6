import type { Statement } from '../statements/statement.js';
import type { Execution } from './execution.js';
import { type InTransaction, Uncommitted } from './uncommitted.js';

/** Follows one connection's search path through its SQL, as servers before version 18 do not report it. */
export class SearchPath {
  private readonly uncommitted = new Uncommitted();
  private reported: string | undefined;
  /** What was set for the session, and for a transaction alone. An undefined path is the default one. */
  private session: string | undefined;
  private local: { readonly transaction: number; readonly path: string | undefined } | undefined;

  /** The path that a statement runs with. */
  of({ session: { searchPath }, transaction }: Statement): string | undefined {
    if (searchPath !== this.reported) this.session = undefined;
    this.reported = searchPath;
    return (this.local?.transaction === transaction ? this.local.path : this.session) ?? searchPath;
  }

  set(path: string | undefined, isLocal: boolean, place: InTransaction): void {
    const { session, local } = this;
    this.uncommitted.add(place, () => Object.assign(this, { session, local }));
    const { transaction } = place;
    this.local = isLocal && transaction !== 0 ? { transaction, path } : undefined;
    if (!isLocal) this.session = path;
  }

  /** Must see every execution, to take back what is rolled back. */
  follow(execution: Execution): void {
    this.uncommitted.follow(execution);
  }
}
