import type { Loop, Weighed } from './loop.js';
import { type ClueName, pointsOf, WEIGHTS } from './weights.js';

/** Those that the sentence on the keys stands for, and those that only rank rivals. */
const UNSAID: ReadonlySet<ClueName> = new Set([
  'keys',
  'allKeys',
  'mostKeys',
  'inOrder',
  'wholeSite',
  'joinedTable',
  'secondColumn',
]);

/** A doubt that weighs less than this is not worth a reader's time. */
const LEAST_POINTS = 2;

function keysSentence({ distinct, offeredDistinct, ordered }: Loop): string {
  if (offeredDistinct === 1) return 'The key that was looked up is the one in the earlier result.';
  const keys = distinct === offeredDistinct ? `All ${distinct}` : `${distinct} of the ${offeredDistinct}`;
  return `${keys} keys in the earlier result were looked up one by one${ordered ? ', in the order of its rows' : ''}.`;
}

/** The evidence in words: what the loop rests on first, then what speaks for it, and the gravest doubt last. */
export function reasonsFor(loop: Loop | Weighed): string[] {
  const [basis, ...others] = loop.clues;
  const said = others.filter(([name]) => !UNSAID.has(name));
  const doubts = said.filter((clue) => loop.confidence !== 'high' && pointsOf(clue) <= -LEAST_POINTS);
  const clues = [...said.filter((clue) => pointsOf(clue) > 0), ...doubts.sort((a, b) => pointsOf(b) - pointsOf(a))];
  return [
    ...(basis ? [WEIGHTS[basis[0]].says] : []),
    ...('parent' in loop ? [keysSentence(loop)] : []),
    ...clues.map(([name]) => WEIGHTS[name].says),
  ];
}
