/** One mention of a table in a statement. A self join has two. */
export interface Relation {
  readonly schema: string | undefined;
  readonly name: string;
  /** True inside a subquery of an expression, whose rows are not joined into the result. */
  readonly inExpression: boolean;
  /** True on the nullable side of an outer join. */
  optional: boolean;
  /** True if the statement writes to it. */
  written: boolean;
}

/** A column of one of `relations`, which are indexes into the query's. Only the catalog can choose among several. */
export interface ColumnRef {
  readonly relations: readonly number[];
  readonly name: string;
}

export type Output =
  | { readonly kind: 'column'; readonly name: string; readonly column: ColumnRef }
  | { readonly kind: 'expression'; readonly name: string; readonly constant?: boolean }
  /** All columns of a relation; of a function or the like, if `relation` is undefined. */
  | { readonly kind: 'star'; readonly relation: number | undefined };

/** A column that is compared to a placeholder with `=`, `IN` or `= ANY`, or that an INSERT fills from one. */
export interface Predicate {
  readonly column: ColumnRef;
  /** From 0: `$1` is slot 0. */
  readonly slot: number;
}

/** A column that is compared to a placeholder as one end of a range, or as in `LIKE $1` and `lower(name) = $1`. */
export interface ValueComparison extends Predicate {
  readonly kind: 'above' | 'below' | 'match';
}

/** A column in a WHERE or ON clause, and how it is tested there. */
export interface Filter {
  readonly column: ColumnRef;
  /** `equals` and `range` compare it to a value and hold for every row of the result, so they never stand under OR. */
  readonly test: 'equals' | 'range' | 'join' | 'other';
  /** For `equals`: `lower` or `upper`, if the column is compared through that function. */
  readonly through?: string;
}

/** An output that only tells whether there is a row. `count(*) > $1` does so if it is `given` 0. */
export interface ExistenceTest {
  readonly given?: { readonly slot: number; readonly value: number };
}

export interface Equality {
  readonly left: ColumnRef;
  readonly right: ColumnRef;
}

/** What a SELECT, INSERT, UPDATE, DELETE or MERGE touches, with aliases, subqueries and CTEs seen through. */
export interface Query {
  readonly relations: Relation[];
  outputs: readonly Output[];
  readonly predicates: Predicate[];
  /** These count among `otherConditions`. */
  readonly comparisons: ValueComparison[];
  /** Columns equated by ON, USING or WHERE. */
  readonly joins: Equality[];
  /** Columns used anywhere but in `joins` and as plain outputs. */
  readonly mentions: ColumnRef[];
  readonly filters: Filter[];
  /** True if a LIMIT or FETCH FIRST applies to the result, or to a subquery in FROM. */
  limited: boolean;
  /** How many conditions are neither in `predicates` nor in `joins`. */
  otherConditions: number;
  /** What the result is made of. `groups` also stands for set operations. */
  result: 'rows' | 'count' | 'exists' | 'groups';
  /** Present if that is all that the statement selects. */
  existence: ExistenceTest | undefined;
  locking: 'none' | 'rows' | 'skip-locked';
}
