// What is known about each position in the running code. It is worked out once, as every statement asks for it.
import { surroundingsOf } from './code.js';
import { type InstalledPackage, packageOf } from './packages.js';
import { sourceOf } from './positions.js';
import { type SourcePosition, toPath } from './source-maps.js';

/** A position from which a call is made. */
export interface Spot {
  readonly id: number;
  /** Where it is in the source, if it is the app's, or a package's whose frames are sent. */
  readonly position?: SourcePosition | undefined;
  readonly package?: InstalledPackage | undefined;
  readonly functionName: string;
  /** The same for all spots of one function. */
  readonly enclosing: string;
}

interface Script {
  readonly package: InstalledPackage | undefined;
  hash: string | undefined;
  readonly spots: Map<number, Spot>;
}

const MAX_SCRIPTS = 10_000;
const LOADER = /[\\/]\.pnp\.cjs$/;

const scripts = new Map<string, Script>();
let lastId = 0;

export const isApp = (spot: Spot): boolean => spot.position !== undefined && !spot.package;

function locate(file: string, script: Script, site: NodeJS.CallSite): Omit<Spot, 'id' | 'enclosing'> {
  const functionName = (site.getFunctionName() ?? '').slice(0, 200);
  if (LOADER.test(file)) return { functionName };
  const { position, isBundled }: ReturnType<typeof sourceOf> = script.package
    ? { position: [toPath(file), site.getLineNumber() ?? 0, site.getColumnNumber() ?? 0] }
    : sourceOf(file, site);
  // A bundle's source map tells the packages in it from the app.
  const installed = script.package ?? (position && packageOf(position[0]));
  if (installed?.isPlumbing) return { package: installed, functionName };
  const written = isBundled && position ? surroundingsOf(position).functionName : undefined;
  return { position, package: installed, functionName: written ?? functionName };
}

export function spotOf(file: string, site: NodeJS.CallSite): Spot {
  let script = scripts.get(file);
  if (!script) {
    if (scripts.size >= MAX_SCRIPTS) scripts.clear();
    script = { package: packageOf(file), hash: undefined, spots: new Map() };
    scripts.set(file, script);
  }
  // A dev server, or a test runner in watch mode, loads an edited file again under the same name.
  const hash = script.package ? undefined : site.getScriptHash?.();
  if (hash !== script.hash) script.spots.clear();
  script.hash = hash;

  const offset = site.getPosition();
  let spot = script.spots.get(offset);
  if (!spot) {
    spot = {
      id: ++lastId,
      ...locate(file, script, site),
      enclosing: `${site.getEnclosingLineNumber()}:${site.getEnclosingColumnNumber()}:${file}`,
    };
    script.spots.set(offset, spot);
  }
  return spot;
}
