// The app's frames, and a number for each call path.
import { sourceOf } from './sources.js';

export type ReportedFrame = readonly [file: string, line: number, name: string];

export interface CallPath {
  /** Paths past the first 10,000 have none. */
  readonly id: number | undefined;
  readonly frames: readonly ReportedFrame[];
}

/** A place in the code. */
interface Spot {
  readonly id: number;
  /** Only the app's places have one. */
  readonly frame: ReportedFrame | undefined;
  readonly enclosing: string;
}

interface Trace {
  /** The frames that are running, innermost first. */
  readonly running: readonly Spot[];
  /** Those of the app that await them. */
  readonly waiting: readonly Spot[];
}

const DEPTH = 80;
const MAX_FRAMES = 32;
const MAX_PATHS = 10_000;
const MAX_SPOTS = 100_000;
const REMEMBERED = 8;

const INSTALLED = /[\\/]node_modules[\\/]|[\\/]runtime[\\/](client|library)\.m?js$|[\\/]\.pnp\.cjs$/;
/** Beneath these lie another's frames: the client of an injected request, or whoever gave a connection back. */
const BORDER = /[\\/]light-my-request[\\/]|[\\/]pg-pool[\\/]/;

const NativeError = Error;
const { captureStackTrace } = Error;
const spots = new Map<string, Spot>();
const paths = new Map<string, CallPath>();
const recent = new WeakMap<object, Map<Spot, { trace: Trace; path: CallPath }[]>>();
let lastSpot = 0;

/** A file may have changed since it was last loaded. */
export const forgetSpots = (): void => spots.clear();

function callSites(): readonly NodeJS.CallSite[] {
  const { prepareStackTrace, stackTraceLimit } = NativeError;
  const holder: { stack?: unknown } = {};
  try {
    NativeError.prepareStackTrace = (_, sites) => sites;
    NativeError.stackTraceLimit = DEPTH;
    captureStackTrace(holder, capturePath);
    return Array.isArray(holder.stack) ? holder.stack : [];
  } finally {
    NativeError.prepareStackTrace = prepareStackTrace;
    NativeError.stackTraceLimit = stackTraceLimit;
  }
}

function spotOf(file: string, site: NodeJS.CallSite): Spot {
  const key = `${site.getPosition()}:${file}`;
  let spot = spots.get(key);
  if (!spot) {
    const source = INSTALLED.test(file) ? undefined : sourceOf(file, site);
    const name = (site.getFunctionName() ?? '').slice(0, 200);
    spot = {
      id: ++lastSpot,
      frame: source && !INSTALLED.test(source[0]) ? [...source, name] : undefined,
      enclosing: `${site.getEnclosingLineNumber()}:${site.getEnclosingColumnNumber()}:${file}`,
    };
    if (spots.size >= MAX_SPOTS) spots.clear();
    spots.set(key, spot);
  }
  return spot;
}

function readTrace(): Trace {
  const running: Spot[] = [];
  const waiting: Spot[] = [];
  for (const site of callSites()) {
    const file = site.getFileName();
    if (!file || file === __filename || file.startsWith('node:')) continue;
    if (BORDER.test(file) && (!file.includes('pg-pool') || site.getFunctionName() === '_acquireClient')) break;
    const spot = spotOf(file, site);
    if (!site.isAsync()) running.push(spot);
    else if (spot.frame) waiting.push(spot);
  }
  return { running, waiting };
}

/**
 * A loop's first turn may run straight from its callers. Later turns are resumed by a promise, and V8 then shows only
 * those callers that await. Both are one path.
 */
function resumes(later: Trace, first: Trace): boolean {
  if (later.running.some((spot, index) => spot !== first.running[index])) return false;
  const callers = first.running.slice(later.running.length);
  const { waiting } = later;
  let matched = 0;
  for (const caller of callers) if (caller.enclosing === waiting[matched]?.enclosing) matched++;
  return waiting.slice(matched).every((spot, index) => spot === first.waiting[index]);
}

function numbered({ running, waiting }: Trace): CallPath {
  const all = [...running, ...waiting];
  const key = all.map((spot) => spot.id).join();
  let path = paths.get(key);
  if (!path) {
    const frames = all.flatMap((spot) => (spot.frame ? [spot.frame] : [])).slice(0, MAX_FRAMES);
    path = { id: paths.size < MAX_PATHS ? paths.size + 1 : undefined, frames };
    if (path.id) paths.set(key, path);
  }
  return path;
}

/**
 * The path from which the app is calling. If none of its frames is running, that is the one `carried` from where it
 * called a library, or else the frames that await this call. `unit` is the request or test that is running.
 */
export function capturePath(carried?: CallPath, unit?: object): CallPath | undefined {
  const trace = readTrace();
  const innermost = trace.running.find((spot) => spot.frame);
  if (!innermost) return carried ?? (trace.waiting.length > 0 ? numbered(trace) : undefined);
  if (!unit) return numbered(trace);

  const bySpot = recent.get(unit) ?? new Map<Spot, { trace: Trace; path: CallPath }[]>();
  const earlier = bySpot.get(innermost) ?? [];
  const known = earlier.find((entry) => resumes(trace, entry.trace));
  const entry = known ?? { trace, path: numbered(trace) };
  if (entry !== earlier[0]) {
    const others = earlier.filter((other) => other !== entry).slice(0, REMEMBERED);
    recent.set(unit, bySpot.set(innermost, [entry, ...others]));
  }
  return entry.path;
}
