import { coverage } from '../loops/loop.js';
import { THRESHOLDS } from '../loops/weights.js';
import { loadedTable, loopOccurrence, waitsForAnswer } from './loop-occurrence.js';
import type { Rule } from './rule.js';

const FROM_ROUND_TRIPS = 3;
const DEEDS = { insert: 'inserted into', update: 'updated', delete: 'deleted from' } as const;

export const rowByRowWrite: Rule = {
  id: 'row-by-row-write',
  precedence: 50,
  purpose: 'One write for each row of an earlier result',
  withoutCatalog: { state: 'limited', reason: 'It goes by names and values, with no foreign keys to confirm them.' },
  inLoop(loop) {
    const { children, distinct, first } = loop;
    const form = first.shape.kind;
    if (form !== 'insert' && form !== 'update' && form !== 'delete') return undefined;
    // A driver's batch sends many statements and waits once.
    const roundTrips = children.filter(waitsForAnswer).length;
    if (roundTrips < FROM_ROUND_TRIPS || roundTrips <= children.length / 2) return undefined;
    if (distinct < FROM_ROUND_TRIPS || (loop.confidence !== 'high' && coverage(loop) < THRESHOLDS.all))
      return undefined;
    const { name } = loadedTable(loop);
    return loopOccurrence(loop, {
      form,
      atMostMedium: true,
      did: `${DEEDS[form]} ${name} one round trip at a time`,
      instead: 'one statement or one batch would do',
    });
  },
};
