import { isRepeated, type ScoredLoop } from '../scored-loop.js';
import type { Clue } from '../weights.js';
import { explainsLess, keys, spareColumn } from './coverage.js';
import { crowd, fitInCrowd } from './crowd.js';
import { distance, nearerList, nearerRows } from './nearness.js';
import { order, someKinds } from './order.js';
import { pace } from './pace.js';
import { reloads } from './reloads.js';
import { newConnections, request } from './request.js';
import type { Scene, Witness } from './scene.js';
import { schema } from './schema.js';
import { strays } from './strays.js';

const OF_ANY: readonly Witness[] = [schema, keys, order, distance, request];
const OF_RIVALS: readonly Witness[] = [...OF_ANY, strays, explainsLess, spareColumn, nearerList, fitInCrowd];
const OF_LINK: readonly Witness[] = [...OF_ANY, newConnections, reloads];
const OF_WINNER: readonly Witness[] = [...OF_LINK, strays, someKinds, nearerRows, crowd, pace];

function hear(witnesses: readonly Witness[], loop: ScoredLoop, scene: Scene): Clue[] {
  const clues: Clue[] = [];
  for (let at = 0; at < witnesses.length; at++) {
    const said = (witnesses[at] as Witness)(loop, scene);
    for (let next = 0; next < said.length; next++) clues.push(said[next] as Clue);
  }
  return clues;
}

/** The evidence by which a candidate is ranked among its rivals. */
export const weighAlone: Witness = (loop, scene) => hear(isRepeated(loop) ? OF_RIVALS : OF_ANY, loop, scene);

/** The evidence on a winner, once it is known which of the statement's other lookups are explained. */
export const weighInCompany: Witness = (loop, scene) => hear(isRepeated(loop) ? OF_WINNER : OF_LINK, loop, scene);
