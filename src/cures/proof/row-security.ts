// Policies go by the session's role and settings. pgsleuth has its own, and so may see fewer rows than the app, or more.
import { Refusal } from './session.js';

/** A policy's setting is undefined, or is empty and so cannot be cast. */
const LACKS_SETTING = ['42704', '22P02'];

const cause = (tables: readonly string[]) =>
  `Row-level security is on for ${tables.join(', ')}, and pgsleuth runs without the app's role and settings.`;

export const securityNotes = (tables: readonly string[]): string[] =>
  tables.length > 0 ? [`${cause(tables)} So the rows and the plan may differ from the app's.`] : [];

export const hiddenRows = (tables: readonly string[]) =>
  new Refusal(`${cause(tables)} It sees none of the loop's rows: a policy may hide them, or they may be gone.`);

/** Does `work`, and explains a failure that a policy on one of these tables is likely to have caused. */
export async function underPolicies<Result>(tables: readonly string[], work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    const { code = '' } = error as { code?: string };
    if (tables.length === 0 || !LACKS_SETTING.includes(code)) throw error;
    throw new Refusal(
      `${cause(tables)} Postgres refused it with SQLSTATE ${code}, as it does when a policy lacks a setting.`,
    );
  }
}
