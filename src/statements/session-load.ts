import type { Context } from './context.js';
import type { Session, Statement } from './statement.js';
import { argumentOfText } from './values.js';

/** The statement that a fresh session would have sent, where a test's session answered a load from memory. */
export function sessionLoad(session: Session, sql: string, key: number, context: Context, time: number): Statement {
  return {
    ...{ session, sql, context, part: 0, args: [argumentOfText(String(key))], shownArgs: [] },
    ...{ fields: [], cells: [], rows: 0, bytes: 0, error: undefined },
    ...{ start: time, end: time, durationMs: 0, transaction: 0, opensRoundTrip: true, pipelined: false },
  };
}
