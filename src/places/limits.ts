/** Findings kept. More than this make the report incomplete. */
export const MAX_FINDINGS = 5_000;

/** Sites kept, of all findings together. Past this, a baseline can be neither compared nor written. */
export const MAX_SITES = 20_000;

/** Routes and scope names listed on one finding. */
export const MAX_PLACES_PER_FINDING = 200;
