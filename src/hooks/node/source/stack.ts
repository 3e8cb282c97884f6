// Reads the stack, and gives each call path a number.
import type { Callable } from '../intercept.js';
import { ITERATORS } from './code.js';
import { type DescribedStack, describe, ITERATOR } from './frames.js';
import { isApp, type Spot, spotOf } from './spots.js';

export interface CallPath extends DescribedStack {
  /** Paths past the first 10,000 have none. */
  readonly id: number | undefined;
  /** Whether any of the app's frames is running, and not just waiting. */
  readonly startsInApp: boolean;
  /** Whether the event loop called a package's `then`, as it does for an object that is awaited and is no promise. */
  readonly startsInThen: boolean;
}

/** A stack that is cheap to keep, as V8 works its frames out only when they are read. */
export interface KeptStack {
  stack?: unknown;
}

interface Trace {
  /** The frames that are running, innermost first. */
  readonly running: readonly Spot[];
  /** The frames that await them. */
  readonly waiting: readonly Spot[];
  /** The library that is being called. */
  readonly entered: string | undefined;
}

export interface Capture {
  /** The path from where the app called the library that is now at work. */
  readonly carried?: CallPath | undefined;
  /** The unit or test that is running. */
  readonly owner?: object | undefined;
  readonly entered?: string | undefined;
}

const DEPTH = 80;
const MAX_PATHS = 10_000;
const REMEMBERED = 8;

const NativeError = Error;
const { captureStackTrace } = Error;
const paths = new Map<string, CallPath>();
const recent = new WeakMap<object, Map<Spot, { trace: Trace; path: CallPath }[]>>();

/** Calls `work`. A stack that is read beneath it ends here. */
export function whereUnitBegins<T>(work: () => T): T {
  return work();
}

const asSites = (_: Error, sites: NodeJS.CallSite[]): unknown => sites;

/** The frames beneath `top`. */
export function keepStack(depth: number, top: Callable): KeptStack {
  const { stackTraceLimit } = NativeError;
  const kept: KeptStack = {};
  // Under `--frozen-intrinsics` this fails, and the stack has its usual length.
  Reflect.set(NativeError, 'stackTraceLimit', depth);
  captureStackTrace(kept, top);
  Reflect.set(NativeError, 'stackTraceLimit', stackTraceLimit);
  return kept;
}

export function sitesOf(kept: KeptStack): readonly NodeJS.CallSite[] {
  const { prepareStackTrace } = NativeError;
  try {
    NativeError.prepareStackTrace = asSites;
    return Array.isArray(kept.stack) ? kept.stack : [];
  } finally {
    NativeError.prepareStackTrace = prepareStackTrace;
  }
}

export const callSites = (): readonly NodeJS.CallSite[] => sitesOf(keepStack(DEPTH, callSites));

/** Beneath these lie another's frames: the client of an injected request, or whoever gave a connection back. */
const isBorder = ({ package: installed, functionName }: Spot): boolean =>
  installed?.name === 'light-my-request' || (installed?.name === 'pg-pool' && functionName === '_acquireClient');

function readTrace(sites: readonly NodeJS.CallSite[], entered: string | undefined): Trace {
  const running: Spot[] = [];
  const waiting: Spot[] = [];
  for (const site of sites) {
    const file = site.getScriptNameOrSourceURL();
    if (file === __filename && running.length > 0 && site.getFunctionName() === whereUnitBegins.name) break;
    if (!file && ITERATORS.test(site.getFunctionName() ?? '')) running.push(ITERATOR);
    if (!file || file === __filename || file.startsWith('node:')) continue;
    const spot = spotOf(file, site);
    if (isBorder(spot)) break;
    (site.isAsync() ? waiting : running).push(spot);
  }
  return { running, waiting, entered };
}

/**
 * A loop's first turn may run straight from its callers. Later turns are resumed by a promise, and V8 then shows only
 * those callers that await. Both are one path.
 */
function resumes(later: Trace, first: Trace): boolean {
  if (later.entered !== first.entered || later.running.some((spot, at) => spot !== first.running[at])) return false;
  const callers = first.running.slice(later.running.length);
  const { waiting } = later;
  let matched = 0;
  for (const caller of callers) if (caller.enclosing === waiting[matched]?.enclosing) matched++;
  const sent = (spots: readonly Spot[]): Spot[] => spots.filter((spot) => spot.position);
  const earlier = sent(first.waiting);
  return sent(waiting.slice(matched)).every((spot, at) => spot === earlier[at]);
}

function numbered({ running, waiting, entered }: Trace): CallPath {
  // Which of a server's or an ORM's functions await depends on timing, so they are no part of the number.
  const key = [
    entered,
    running.length,
    ...[...running, ...waiting.filter((spot) => spot.position)].map((spot) => spot.id),
  ].join();
  let path = paths.get(key);
  if (!path) {
    const id = paths.size < MAX_PATHS ? paths.size + 1 : undefined;
    const startsInApp = running.some(isApp);
    const startsInThen = !startsInApp && /(^|\.)then$/.test(running.at(-1)?.functionName ?? '');
    path = { id, startsInApp, startsInThen, ...describe([...running, ...waiting], entered) };
    if (id) paths.set(key, path);
  }
  return path;
}

/**
 * The path from which the app is calling. If none of its frames is running, that is the carried one, or else the path
 * of the packages that are running and of the frames that await them.
 */
export function capturePath({ carried, owner, entered }: Capture = {}, sites = callSites()): CallPath {
  const trace = readTrace(sites, entered);
  const own = trace.running.find(isApp);
  if (!own && carried?.hasAppFrame) return carried;
  const innermost = own ?? trace.running.find((spot) => spot.position);
  if (!innermost)
    return carried?.frames.length ? carried : numbered({ ...trace, entered: carried?.library ?? entered });
  if (!owner) return numbered(trace);

  const bySpot = recent.get(owner) ?? new Map<Spot, { trace: Trace; path: CallPath }[]>();
  const earlier = bySpot.get(innermost) ?? [];
  const known = earlier.find((entry) => resumes(trace, entry.trace));
  const entry = known ?? { trace, path: numbered(trace) };
  if (entry !== earlier[0]) {
    const others = earlier.filter((other) => other !== entry).slice(0, REMEMBERED);
    recent.set(owner, bySpot.set(innermost, [entry, ...others]));
  }
  return entry.path;
}
