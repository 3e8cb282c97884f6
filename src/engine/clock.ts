// The clock that both threads share.

const { timeOrigin } = performance;

/** The time on either thread, in milliseconds since 1970. It has whole microseconds, which a capture can store exactly. */
export const now = () => Math.round((timeOrigin + performance.now()) * 1000) / 1000;
