// Finds the app's line for a query that a library runs only once it is awaited, where that library cannot be patched.
// Each promise keeps the stack that made it. That is dear, so it begins only when such a library has shown itself.
import { ownRequire } from '../notes.js';
import { type CallPath, type Capture, capturePath, type KeptStack, keepStack, sitesOf } from './stack.js';

interface Origin {
  readonly stack: KeptStack;
  /** That of the promise whose callback was running. */
  earlier: Origin | undefined;
  depth: number;
}

const FRAMES = 16;
const MAX_STEPS = 8;

let isTracing = false;
let current: Origin | undefined;

/** Its constructor gives the object that it is given, so that a subclass adds private fields to that object. */
class Given {
  constructor(target: object) {
    // biome-ignore lint/correctness/noConstructorReturn: this is how a field is hidden on another's object
    return target;
  }
}

/** A private field is much faster than a WeakMap, and as invisible to the app. */
class Traced extends Given {
  readonly #origin: Origin;

  constructor(promise: object, origin: Origin) {
    super(promise);
    this.#origin = origin;
  }

  static originOf(promise: object): Origin | undefined {
    return #origin in promise ? promise.#origin : undefined;
  }
}

/** Lets go of origins that are too far back to be asked for, which a long loop would pile up. */
function prune(origin: Origin): void {
  let last = origin;
  for (let depth = MAX_STEPS; last.earlier && depth > 0; depth--, last = last.earlier) last.depth = depth;
  last.earlier = undefined;
}

export function tracePromises(): void {
  if (isTracing) return;
  isTracing = true;
  let newest: object | undefined;

  function init(promise: object, parent: object | undefined): void {
    // An `await` may make one promise from its function's, and at once a second from that. Both have the same stack.
    const shared = parent !== undefined && parent === newest ? Traced.originOf(parent) : undefined;
    const origin = shared ?? { stack: keepStack(FRAMES, init), earlier: current, depth: (current?.depth ?? 0) + 1 };
    if (origin.depth > 4 * MAX_STEPS) prune(origin);
    new Traced(promise, origin);
    newest = parent && promise;
  }
  ownRequire<typeof import('node:v8')>('node:v8').promiseHooks.createHook({
    init,
    before: (promise) => {
      current = Traced.originOf(promise);
    },
    after: () => {
      current = newest = undefined;
    },
  });
}

/** The path from which the app made the nearest promise that led to the running code. */
export function pathOfPromises(capture: Capture): CallPath | undefined {
  for (let origin = current, steps = 0; origin && steps < MAX_STEPS; origin = origin.earlier, steps++) {
    const path = capturePath(capture, sitesOf(origin.stack));
    if (path.startsInApp) return path;
  }
  return undefined;
}
