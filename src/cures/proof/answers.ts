// What running a statement on the user's own database gives. None of it holds a value from a row or a statement.

export interface ProofSide {
  readonly statements: number;
  readonly rows: number;
  readonly timeMs: number;
}

export interface Explanation {
  /** A line for each node, with `?` for each value. */
  readonly plan: string;
  /** A `CREATE INDEX` for each scan that read many rows to keep a few. */
  readonly indexes: readonly string[];
  /** What else the reader must know, a sentence each. */
  readonly notes: readonly string[];
}

/** A loop and its batched SQL, run in one snapshot. The plan is the batched statement's. */
export interface Proof extends Explanation {
  /** True if each key got the same rows from both. */
  readonly equal: boolean;
  readonly loop: ProofSide;
  readonly batched: ProofSide;
}

/** Why nothing was run, as a sentence for the user. */
export interface Declined {
  readonly declined: string;
}

/** Each gives undefined for an id that it does not know. */
export interface Prover {
  prove(findingId: string): Promise<Proof | Declined | undefined>;
  explainEntry(sequence: number): Promise<Explanation | Declined | undefined>;
  explainShape(shapeId: string): Promise<Explanation | Declined | undefined>;
}
