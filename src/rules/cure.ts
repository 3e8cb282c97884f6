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

export interface Cure {
  readonly orm: Orm;
  /** One or two sentences. */
  readonly summary: string;
  readonly options: readonly { readonly title: string; readonly language: string; readonly code: string }[];
  /** True if class or association names in the code were derived from table and column names. */
  readonly guessed: boolean;
}
