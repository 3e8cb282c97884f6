/** Postgres's own cap on a start-up packet, with the length word. */
export const MAX_STARTUP_BYTES = 10_004;

/** The longest message that the proxy reads itself: the server's first answer, and the app's reply to it. */
export const MAX_HANDSHAKE_BYTES = 65_540;

/** The longest line on a hook's side channel, in characters. A longer one closes the channel. */
export const MAX_CONTEXT_LINE = 2 ** 20;

/** Sessions at a time, by default. */
export const MAX_CONNECTIONS = 5_000;

/** Connections that have not sent their start-up packet yet. Past it, the one that has waited longest is closed. */
export const MAX_WAITING = 5_000;

/** From accepting a connection to relaying it. Postgres's `authentication_timeout` has the same default. */
export const STARTUP_TIMEOUT_MS = 60_000;

/** To reach the upstream and negotiate TLS, unless its URL has `connect_timeout`. */
export const CONNECT_TIMEOUT_MS = 10_000;

/** How long a peer that has been sent everything, and then the end of the stream, may keep its side open. */
export const LINGER_MS = 5_000;

/** Idle time before TCP starts to check that a peer is still there. */
export const KEEP_ALIVE_MS = 60_000;

/** Servers that a wrapped command's hooks may name. Connections to further ones go unseen, and the summary says so. */
export const MAX_DESTINATIONS = 500;
