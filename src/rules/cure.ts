// The parts of a finding that src/cures fills in.

export const ORMS = [
  'hibernate',
  'django',
  'sqlalchemy',
  'rails',
  'sequelize',
  'typeorm',
  'prisma',
  'prisma8',
  'drizzle',
  'kysely',
  'mikroorm',
  'gorm',
  'eloquent',
  'doctrine',
  'efcore',
  'sql',
] as const;
export type Orm = (typeof ORMS)[number];

/** The ORM that a statement proves, or the one whose habits it has. Other libraries share those. */
export const ORM_HINTS = [...ORMS, ...ORMS.map((orm) => `like-${orm}` as const)] as const;
export type OrmHint = (typeof ORM_HINTS)[number];

export interface BatchedSql {
  readonly sql: string;
  /** The placeholders that now take an array of all the loop's values. The others mean what they did. */
  readonly arrayParameters: readonly number[];
  /** How to bind it and read its result. */
  readonly note: string;
}

export interface CureOption {
  readonly title: string;
  readonly language: string;
  readonly code: string;
  /** Where the edit goes: the parent query, or the class. Absent for a setting, and where no hook told. */
  readonly at?: { readonly file: string; readonly line?: number };
}

/** Replaces a range of a file. Lines and columns count from 1, columns in UTF-16 units, and the end is exclusive. */
export interface Edit {
  /** Relative to the project. An insertion at the start of a file that does not exist creates it. */
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
  readonly text: string;
}

/**
 * `safe`: a loading hint that cannot change what the app reads, nor its order. `review`: code that ends the loop, but
 * rewrites its body or may change an order. `advice`: words and fragments, with no edits.
 */
export type Safety = 'safe' | 'review' | 'advice';

export interface Cure {
  readonly orm: Orm;
  /** A few sentences. They are the whole cure where no code is known to be safe. */
  readonly summary: string;
  /** The best first. There may be none. */
  readonly options: readonly CureOption[];
  /** The first option as changes to the project's files. There are none without the source. */
  readonly edits: readonly Edit[];
  readonly safety: Safety;
  /** The lines that the edits change, as a unified diff with no context. */
  readonly diff?: string;
  /** True if class or association names in the code were derived from table and column names. */
  readonly guessed: boolean;
  /** Equal for findings whose first option is one and the same edit, which needs saying only once. */
  readonly key?: string;
  /** True for an ORM whose cures pgsleuth's own tests do not run. */
  readonly untested?: boolean;
}
