import type { Shape } from '../sql/shape.js';
import type { Tags } from '../sql/tags.js';
import type { Argument, Shown, Statement } from '../statements/statement.js';
import type { Binding } from './binding.js';

/** Who ran a statement. A change of `searchPath` makes a new object. */
export interface Caller {
  readonly connection: number;
  readonly connectedAt: number;
  readonly database: string;
  readonly user: string;
  readonly application: string;
  readonly searchPath: string | undefined;
}

export interface Failure {
  readonly code: string;
  /** Holds no value. */
  readonly message: string;
  /** The server's own words, which may quote values. */
  readonly original: string | undefined;
}

type Measured = 'fields' | 'cells' | 'rows' | 'bytes' | 'start' | 'end' | 'durationMs' | 'transaction';

/** A statement with its text reduced to a shape. Live traffic and captures both enter analysis in this form. */
export interface Execution extends Pick<Statement, Measured | 'opensRoundTrip' | 'pipelined'> {
  readonly caller: Caller;
  readonly shape: Shape;
  /** One for each of the shape's slots. Analysis may only compare keys for equality, as captures hash them. */
  readonly args: readonly Argument[];
  readonly values: readonly Shown[] | undefined;
  readonly tags: Readonly<Tags>;
  readonly error: Failure | undefined;
  /** The rest is filled in by analysis. */
  sequence: number;
  /** The id of the scope that it ran in. */
  scope: string | undefined;
  binding: Binding;
  /** Its index in the `work` of the window that was last built on it. */
  position: number;
}

export function sameTransaction(a: Execution, b: Execution): boolean {
  return a.transaction !== 0 && a.transaction === b.transaction && a.caller.connection === b.caller.connection;
}
