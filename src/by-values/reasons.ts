// Turns a loop's evidence into the sentences that a finding shows.
import type { Scored, ScoredLoop } from './scored-loop.js';
import { WEIGHTS } from './weights.js';

const { keys, allKeys, mostKeys, inOrder, joinedTable, secondColumn } = WEIGHTS;
/** Evidence that the sentence about the keys already covers, or that only ranks candidates. */
const UNSAID = new Set([keys, allKeys, mostKeys, inOrder, joinedTable, secondColumn].map(({ reason }) => reason));

/** A doubt that weighs less than this is not worth a reader's time. */
const LEAST_POINTS = 2;

function keysSentence({ distinct, distinctParentKeys, ordered }: ScoredLoop): string {
  if (distinctParentKeys === 1) return 'The key that was looked up is the one in the earlier result.';
  const keys = distinct === distinctParentKeys ? `All ${distinct}` : `${distinct} of the ${distinctParentKeys}`;
  return `${keys} keys in the earlier result were looked up one by one${ordered ? ', in the order of its rows' : ''}.`;
}

/** What the loop rests on comes first, then what supports it, and the strongest doubt last. */
export function reasonsFor(loop: ScoredLoop | Scored): string[] {
  const [basis, ...others] = loop.evidence;
  const said = others.filter(({ reason }) => !UNSAID.has(reason));
  const doubts = said.filter((item) => loop.confidence !== 'high' && item.points <= -LEAST_POINTS);
  const evidence = [...said.filter((item) => item.points > 0), ...doubts.sort((a, b) => b.points - a.points)];
  return [
    ...(basis ? [basis.reason] : []),
    ...('parent' in loop ? [keysSentence(loop)] : []),
    ...evidence.map(({ reason }) => reason),
  ];
}
