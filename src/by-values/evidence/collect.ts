// Lists the scorers that apply at each stage, and collects their evidence.
import { isRepeated, type ScoredLoop } from '../scored-loop.js';
import type { Evidence } from '../weights.js';
import { concurrency, fitAmongConcurrent } from './concurrency.js';
import { explainsLess, keys, spareColumn } from './coverage.js';
import { distance, nearerList, nearerRows } from './nearness.js';
import { order, someKinds } from './order.js';
import { pace } from './pace.js';
import { reloads } from './reloads.js';
import { newConnections, request } from './request.js';
import { schema } from './schema.js';
import type { Scorer, Search } from './scorer.js';
import { unexplained } from './unexplained.js';

const OF_ANY: readonly Scorer[] = [schema, keys, order, distance, request];
const OF_RIVALS: readonly Scorer[] = [
  ...OF_ANY,
  unexplained,
  explainsLess,
  spareColumn,
  nearerList,
  fitAmongConcurrent,
];
const OF_LINK: readonly Scorer[] = [...OF_ANY, newConnections, reloads];
const OF_WINNER: readonly Scorer[] = [...OF_LINK, unexplained, someKinds, nearerRows, concurrency, pace];

function collect(scorers: readonly Scorer[], loop: ScoredLoop, search: Search): Evidence[] {
  const evidence: Evidence[] = [];
  for (let at = 0; at < scorers.length; at++) {
    const said = (scorers[at] as Scorer)(loop, search);
    for (let next = 0; next < said.length; next++) evidence.push(said[next] as Evidence);
  }
  return evidence;
}

/** The evidence by which a candidate is ranked among its rivals. */
export const evidenceForRanking: Scorer = (loop, search) =>
  collect(isRepeated(loop) ? OF_RIVALS : OF_ANY, loop, search);

/** The evidence on a chosen loop, once it is known which of the statement's other lookups are explained. */
export const evidenceForWinner: Scorer = (loop, search) =>
  collect(isRepeated(loop) ? OF_WINNER : OF_LINK, loop, search);
