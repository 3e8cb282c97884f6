// Turns a stack's spots into what the proxy is told: the frames with their flags, and the library.
import { surroundingsOf } from './code.js';
import type { Phase } from './packages.js';
import { isApp, type Spot } from './spots.js';

type FrameFlag = 'loop' | 'callback' | 'package';
export type ReportedFrame = readonly [file: string, line: number, name: string, ...flags: FrameFlag[]];

export interface DescribedStack {
  readonly frames: readonly ReportedFrame[];
  readonly library: string | undefined;
  readonly phase: Phase | undefined;
  readonly hasAppFrame: boolean;
}

/** Stands for a call by one of V8's own iterators, such as `Array.map`. */
export const ITERATOR: Spot = { id: 0, functionName: '', enclosing: '' };

const MAX_FRAMES = 32;
const MAX_FRAMES_OF_A_PACKAGE = 4;

const phaseOf = ({ package: installed, functionName }: Spot): Phase | undefined =>
  installed?.name === '@jest/core' && functionName === 'runGlobalHook' ? 'setup' : installed?.phase;

function frameOf(spot: Spot, caller: Spot | undefined): ReportedFrame[] {
  if (!spot.position) return [];
  const { inLoop, isEntry } = surroundingsOf(spot.position);
  const flags: FrameFlag[] = [];
  if (inLoop || caller === ITERATOR) flags.push('loop');
  if (!isEntry && (!caller || (caller.package && caller.package.name !== spot.package?.name))) flags.push('callback');
  if (spot.package) flags.push('package');
  return [[spot.position[0], spot.position[1], spot.functionName, ...flags]];
}

/** `spots` are innermost first. `entered` is the library that is being called, which has no frame yet. */
export function describe(spots: readonly Spot[], entered: string | undefined): DescribedStack {
  const counts = new Map<unknown, number>();
  const hasRoom = (key: unknown, limit: number): boolean => {
    const count = (counts.get(key) ?? 0) + 1;
    counts.set(key, count);
    return count <= limit;
  };
  const isSent = ({ position, package: installed }: Spot): boolean =>
    position !== undefined &&
    (!installed || hasRoom(installed.name, MAX_FRAMES_OF_A_PACKAGE)) &&
    hasRoom(Boolean(installed), MAX_FRAMES);

  // One ORM may be built on another, as MikroORM is on Kysely. The app called the outer one.
  const innermost = spots.findIndex(isApp);
  const libraries = spots.slice(0, innermost < 0 ? undefined : innermost).flatMap((it) => it.package?.library ?? []);
  return {
    frames: spots.flatMap((spot, at) => (isSent(spot) ? frameOf(spot, spots[at + 1]) : [])),
    library: libraries.at(-1) ?? entered,
    phase: spots.map(phaseOf).find(Boolean),
    hasAppFrame: innermost >= 0,
  };
}
