import { cartesianJoin } from './cartesian-join.js';
import { eagerNonPkJoin } from './eager-non-pk-join.js';
import { nPlusOne } from './n-plus-one.js';
import { redundantFkFetch } from './redundant-fk-fetch.js';
import { rowByRowWrite } from './row-by-row-write.js';
import type { Rule } from './rule.js';

/** Where several are equally sure of the same statements, the first wins. */
export const RULES: readonly Rule[] = [eagerNonPkJoin, redundantFkFetch, nPlusOne, cartesianJoin, rowByRowWrite];
