// Every rule, one to a line.

export { cartesianJoin } from './cartesian-join.js';
export { eagerNonPkJoin } from './eager-non-pk-join.js';
export { nPlusOne } from './n-plus-one.js';
export { redundantFkFetch } from './redundant-fk-fetch.js';
export { rowByRowWrite } from './row-by-row-write.js';
