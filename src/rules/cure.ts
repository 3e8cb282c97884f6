// The parts of a finding that src/cures fills in.

export const ORMS = [
  'hibernate',
  'django',
  'sqlalchemy',
  'rails',
  'sequelize',
  'typeorm',
  'prisma',
  'gorm',
  'efcore',
  'sql',
] as const;
export type Orm = (typeof ORMS)[number];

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

export interface Cure {
  readonly orm: Orm;
  /** A few sentences. They are the whole cure where no code is known to be safe. */
  readonly summary: string;
  /** The best first. There may be none. */
  readonly options: readonly CureOption[];
  /** True if class or association names in the code were derived from table and column names. */
  readonly guessed: boolean;
  /** Equal for findings whose first option is one and the same edit, which needs saying only once. */
  readonly key?: string;
  /** True for an ORM whose cures pgsleuth's own tests do not run. */
  readonly untested?: boolean;
}
