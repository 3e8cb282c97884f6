import type { Runnable } from './statement.js';

/** The reason why something is not run. Its message goes to the user, and holds no value. */
export class Refusal extends Error {}

/** A row, with each value in Postgres's own text. */
export type TextRow = readonly (string | null)[];

/** A read-only transaction with one snapshot and a time limit. */
export interface ReadOnlySession {
  /** Hands over each row as it comes, and keeps none. */
  each(statement: Runnable, onRow: (row: TextRow, names: readonly string[]) => void): Promise<void>;
}

export async function rowsIn(
  session: ReadOnlySession,
  text: string,
  ...values: Runnable['values']
): Promise<TextRow[]> {
  const rows: TextRow[] = [];
  await session.each({ text, values }, (row) => rows.push(row));
  return rows;
}
