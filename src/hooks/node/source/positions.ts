// From a position in the code that runs, to the one in the code that the user wrote.
import { isAbsolute } from 'node:path';
import { asMapped, type SourcePosition, toPath } from './source-maps.js';

/** The `Error` of the newest context, which may be the app's own, and of the last that a test runner set up. */
let guests: WeakRef<ErrorConstructor>[] = [];

export function askFirst(error: ErrorConstructor): void {
  const printing = guests.find((guest) => guest.deref()?.prepareStackTrace);
  guests = [new WeakRef(error), ...(printing ? [printing] : [])];
}

function attempt<T>(way: () => T): T | undefined {
  try {
    return way();
  } catch {
    // A map is missing or broken: the next way may do.
    return undefined;
  }
}

/** Vitest, Jest, ts-node and `--enable-source-maps` keep maps in memory, and apply them when they print a stack. */
function asPrinted(type: ErrorConstructor | undefined, site: NodeJS.CallSite): SourcePosition | undefined {
  const text: unknown = type?.prepareStackTrace?.(new type(), [site]);
  if (typeof text !== 'string' || text.endsWith(String(site))) return undefined;
  const last = text.trimEnd().split('\n').pop() ?? '';
  const match = /^\s*at (?:async )?(?:.*? \((.+):(\d+):(\d+)\)|(.+):(\d+):(\d+))$/.exec(last);
  const [file, line, column] = match?.slice(match[1] ? 1 : 4) ?? [];
  if (!file || !isAbsolute(toPath(file))) return undefined;
  const same = toPath(file) === toPath(site.getScriptNameOrSourceURL() ?? '') && Number(line) === site.getLineNumber();
  return same && Number(column) === site.getColumnNumber() ? undefined : [toPath(file), Number(line), Number(column)];
}

/** Nothing for code that a bundler has written itself. `isBundled` is set if a bundler may have renamed its functions. */
export function sourceOf(name: string, site: NodeJS.CallSite): { position?: SourcePosition; isBundled?: boolean } {
  const file = toPath(name);
  const guestError = guests.map((guest) => guest.deref()).find((error) => error?.prepareStackTrace);
  for (const printer of [guestError, Error]) {
    const position = attempt(() => asPrinted(printer, site));
    if (position) return { position };
  }
  return (
    attempt(() => asMapped(name, site)) ?? { position: [file, site.getLineNumber() ?? 0, site.getColumnNumber() ?? 0] }
  );
}
