// Every rule, one to a line.

export { cartesianJoin } from './cartesian-join.js';
export { duplicateQuery } from './duplicate-query.js';
export { eagerNonPkJoin } from './eager-non-pk-join.js';
export { missingIndex } from './missing-index.js';
export { nPlusOne } from './n-plus-one.js';
export { pagedInMemory } from './paged-in-memory.js';
export { redundantFkFetch } from './redundant-fk-fetch.js';
export { rowByRowWrite } from './row-by-row-write.js';
export { unboundedRead } from './unbounded-read.js';
