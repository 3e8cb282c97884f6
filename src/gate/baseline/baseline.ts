/** A finding that was accepted, in one place in the code. The rule and the title are there for the reader of a diff. */
export interface BaselineFinding {
  /** The finding's fingerprint, or its id if the entry has no `largest`. */
  readonly id: string;
  readonly rule: string;
  readonly table: string;
  readonly title: string;
  /** The table of the query that fed the loop, if that is known. */
  readonly parent?: string;
  /** From a hook: `file: function`, from the statement out to the loop. Lines are left out, as they shift. */
  readonly path?: readonly string[];
  /** Present if a hook saw the path run through a loop's body. */
  readonly loop?: true;
  /** Present in an entry from format 2, whose path may end short of its loop, and whose parent was found another way. */
  readonly partial?: true;
  /** Without a `path`, the place is its SQL's digest, with its route and the file that a comment gave. */
  readonly sql?: string;
  readonly file?: string;
  readonly route?: string;
  /** Tells apart loops whose places read the same. */
  readonly nth?: number;
  /** Absent in an entry from format 1, which stands for the finding in any place and of any size. */
  readonly largest?: number;
  /** Some of the tests or scopes, and of the routes, that ran it. */
  readonly scopes: readonly string[];
  readonly routes: readonly string[];
}

export const COUNTED = ['scope', 'test', 'route'] as const;

/** What a suite's own scope did, or a test or a route that a hook named. */
export interface BaselineCounts {
  readonly of: (typeof COUNTED)[number];
  readonly name: string;
  readonly statements: number;
  /** Distinct statements. */
  readonly queries?: number;
  readonly rows?: number;
  /** These two come from format 1, whose counts allow no growth. An update drops them. */
  readonly roundTrips?: number;
  readonly exact?: true;
}

/** What hooks reported in a run: `units` such as tests and requests, or only the call paths of `statements`. */
export const HOOKED = ['statements', 'units'] as const;
export type Hooked = (typeof HOOKED)[number];

export interface Baseline {
  /** Present if the file has an older format, which the next update replaces. */
  readonly olderFormat?: 1 | 2;
  /** Absent if it was made without hooks. */
  readonly hooks?: Hooked;
  readonly findings: readonly BaselineFinding[];
  readonly counts: readonly BaselineCounts[];
}

export interface BaselineFile {
  readonly file: string;
  /** Absent if there is no such file yet. */
  readonly content?: Baseline;
  readonly update: boolean;
  /** True if an update also drops what did not run. */
  readonly prune?: boolean;
}

export const placeKey = ({ path, sql, file, route }: BaselineFinding) => JSON.stringify(path ?? { sql, file, route });

/** No two entries of a file have the same key. */
export const entryKey = (entry: BaselineFinding | BaselineCounts) =>
  'of' in entry ? `${entry.of} ${entry.name}` : `${entry.id} ${placeKey(entry)} ${entry.nth ?? 1}`;

/** By code unit, as a locale's order differs between machines. */
export const order = (a: string, b: string) => Number(a > b) - Number(a < b);

/** An entry with no place has its table's schema too. */
export const tableOf = ({ table, largest }: BaselineFinding) =>
  largest === undefined ? table.slice(table.indexOf('.') + 1) : table;
