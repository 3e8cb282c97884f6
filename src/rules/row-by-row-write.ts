import { waitsForAnswer } from '../executions/execution.js';
import type { Run } from '../loops/loop.js';
import { type Judgement, loopOccurrence } from './loop-occurrence.js';
import { repeatOccurrence } from './repeat-occurrence.js';
import type { Rule } from './rule.js';

const FROM_ROUND_TRIPS = 3;
const DEEDS = { insert: 'inserted into', update: 'updated', delete: 'deleted from' } as const;

function judge({ executions, first }: Run): Judgement | undefined {
  const form = first.shape.kind;
  if (form !== 'insert' && form !== 'update' && form !== 'delete') return undefined;
  // A driver's batch sends many statements and waits once.
  const roundTrips = executions.filter(waitsForAnswer).length;
  if (roundTrips < FROM_ROUND_TRIPS || roundTrips <= executions.length / 2) return undefined;
  return {
    form,
    waste: 'writes',
    did: `${DEEDS[form]} ${first.binding.subject?.name} one round trip at a time`,
    instead: 'one statement or one batch would do',
  };
}

export const rowByRowWrite: Rule = {
  id: 'row-by-row-write',
  precedence: 50,
  purpose: 'One write, and one round trip, for each row',
  withoutCatalog: { state: 'limited', reason: 'It goes by names and values, with no foreign keys to confirm them.' },
  inLoop(loop, found) {
    const judgement = judge(loop);
    return judgement && loopOccurrence(loop, found, judgement);
  },
  inRepeat(repeat, found) {
    const judgement = judge(repeat);
    return judgement && repeatOccurrence(repeat, found, judgement);
  },
};
