// Sizes and timings of live analysis.

const MB = 1024 * 1024;

/**
 * Traffic goes to the analysis thread in batches of this size, or after this long. Fewer batches cost less. After a
 * connection opens they are sent sooner, so that the catalog is read before a short-lived database is dropped.
 */
export const BATCH_BYTES = MB / 4;
export const BATCH_MS = 100;
export const HURRIED_BATCH_MS = 10;
export const HURRIED_FOR_MS = 200;

/** Bytes that may wait for analysis. Past the first, `check` slows the app and `serve` only counts statements. */
export const BACKLOG_BYTES = 32 * MB;
/** Past this, `serve` drops the copies undecoded. */
export const MAX_BACKLOG_BYTES = 64 * MB;

/** The analysis thread looks for new messages this often while it works on a full window. */
export const SLICE_MS = 20;
/** Traffic has paused once none has come for this long. */
export const PAUSE_MS = 1_000;

/** The analysis thread's heap. If it runs out, the thread is started again and the report says so. */
export const WORKER_HEAP_MB = 1024;
/** Its young generation, as Node 20 sizes it. Later versions would take twice that or more. */
export const WORKER_YOUNG_MB = 48;

/** A catalog is read again after this long, as the schema may have been changed without going through the proxy. */
export const CATALOG_MAX_AGE_MS = 60_000;
/** The least time before a read that failed is tried again. */
export const CATALOG_RETRY_MS = 5_000;
