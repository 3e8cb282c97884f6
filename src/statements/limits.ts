// What one connection's decoder holds at most. Traffic past a limit is still relayed.

/** A larger message is counted as it streams by: its values have no keys, and its SQL no text. */
export const MAX_MESSAGE_BYTES = 16 * 2 ** 20;
/** What is read of such a message. It holds the names and the 65,535 format codes that a Bind can begin with. */
export const MESSAGE_HEAD_BYTES = 132 * 2 ** 10;

/** A hook's message. A larger one leaves its connection with no context, and counts as a loss. */
export const MAX_CONTEXT_BYTES = 256 * 2 ** 10;

/** Rows of one result past either limit are counted, and their values are not remembered. */
export const MAX_ROWS = 200_000;
export const MAX_CELLS = 2_000_000;

/** Past either limit the prepared statements used longest ago are forgotten, and their executions are lost. */
export const MAX_PREPARED = 20_000;
export const MAX_PREPARED_SQL_LENGTH = 64 * 2 ** 20;
/** Past this many open portals the oldest is forgotten, and its executions are lost. */
export const MAX_PORTALS = 10_000;

/** Past this many unanswered messages, all are lost. Full socket buffers hold fewer. */
export const MAX_PENDING_MESSAGES = 1_000_000;
/** While unanswered messages hold this much, further ones are treated as too large. */
export const MAX_PENDING_BYTES = 64 * 2 ** 20;
