import type { ScoredLoop, Weighed } from './scored-loop.js';
import { WEIGHTS } from './weights.js';

const { keys, allKeys, mostKeys, inOrder, joinedTable, secondColumn } = WEIGHTS;
/** Those that the sentence on the keys stands for, and those that only rank rivals. */
const UNSAID = new Set([keys, allKeys, mostKeys, inOrder, joinedTable, secondColumn].map(({ says }) => says));

/** A doubt that weighs less than this is not worth a reader's time. */
const LEAST_POINTS = 2;

function keysSentence({ distinct, offeredDistinct, ordered }: ScoredLoop): string {
  if (offeredDistinct === 1) return 'The key that was looked up is the one in the earlier result.';
  const keys = distinct === offeredDistinct ? `All ${distinct}` : `${distinct} of the ${offeredDistinct}`;
  return `${keys} keys in the earlier result were looked up one by one${ordered ? ', in the order of its rows' : ''}.`;
}

/** The evidence in words: what the loop rests on first, then what speaks for it, and the gravest doubt last. */
export function reasonsFor(loop: ScoredLoop | Weighed): string[] {
  const [basis, ...others] = loop.clues;
  const said = others.filter(({ says }) => !UNSAID.has(says));
  const doubts = said.filter((clue) => loop.confidence !== 'high' && clue.points <= -LEAST_POINTS);
  const clues = [...said.filter((clue) => clue.points > 0), ...doubts.sort((a, b) => b.points - a.points)];
  return [
    ...(basis ? [basis.says] : []),
    ...('parent' in loop ? [keysSentence(loop)] : []),
    ...clues.map(({ says }) => says),
  ];
}
