// From a position in the code that runs, to the one in the code that the user wrote.
import fs from 'node:fs';
import Module, { type SourceMap } from 'node:module';
import { dirname, isAbsolute, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export type SourcePosition = readonly [file: string, line: number, column: number];

const { readFileSync } = fs;
const maps = new Map<string, { map: SourceMap; folder: string } | undefined>();

/** The `Error` of the newest context, which may be the app's own, and of the last that a test runner set up. */
let guests: WeakRef<ErrorConstructor>[] = [];

export function askFirst(error: ErrorConstructor): void {
  const printing = guests.find((guest) => guest.deref()?.prepareStackTrace);
  guests = [new WeakRef(error), ...(printing ? [printing] : [])];
  maps.clear();
}

export const toPath = (file: string): string =>
  file.startsWith('file:') ? fileURLToPath(file) : file.replace(/\?.*/, '');

/** Vitest, Jest, ts-node and `--enable-source-maps` keep maps in memory, and apply them when they print a stack. */
function asPrinted(type: ErrorConstructor | undefined, site: NodeJS.CallSite): SourcePosition | undefined {
  const text: unknown = type?.prepareStackTrace?.(new type(), [site]);
  if (typeof text !== 'string') return undefined;
  const last = text.trimEnd().split('\n').pop() ?? '';
  const match = /^\s*at (?:async )?(?:.*? \((.+):(\d+):(\d+)\)|(.+):(\d+):(\d+))$/.exec(last);
  const [file, line, column] = match?.slice(match[1] ? 1 : 4) ?? [];
  if (!file || !isAbsolute(toPath(file))) return undefined;
  const same = toPath(file) === toPath(site.getFileName() ?? '') && Number(line) === site.getLineNumber();
  return same && Number(column) === site.getColumnNumber() ? undefined : [toPath(file), Number(line), Number(column)];
}

function readMap(file: string): { map: SourceMap; folder: string } | undefined {
  const known = Module.findSourceMap(file);
  if (known) return { map: known, folder: dirname(file) };
  const url = /\/\/# sourceMappingURL=(\S+)\s*$/.exec(readFileSync(file, 'utf8'))?.[1];
  if (!url) return undefined;
  const inline = /^data:[^,]*;base64,/.exec(url)?.[0];
  const path = inline ? file : resolve(dirname(file), decodeURIComponent(url));
  const payload = JSON.parse(String(inline ? Buffer.from(url.slice(inline.length), 'base64') : readFileSync(path)));
  return { map: new Module.SourceMap(payload), folder: resolve(dirname(path), payload.sourceRoot ?? '') };
}

function asMapped(file: string, site: NodeJS.CallSite): SourcePosition | undefined {
  if (!maps.has(file)) maps.set(file, undefined).set(file, readMap(file));
  const found = maps.get(file);
  const entry = found?.map.findEntry((site.getLineNumber() ?? 1) - 1, (site.getColumnNumber() ?? 1) - 1);
  if (!found || !entry || !('originalSource' in entry) || !entry.originalSource) return undefined;
  const bundled = /^webpack:\/\/[^/]*\/(.*)/.exec(entry.originalSource)?.[1];
  const source = bundled ? resolve(bundled) : resolve(found.folder, toPath(entry.originalSource));
  return [source, entry.originalLine + 1, entry.originalColumn + 1];
}

export function sourceOf(name: string, site: NodeJS.CallSite): SourcePosition {
  const file = toPath(name);
  const guestError = guests.map((guest) => guest.deref()).find((error) => error?.prepareStackTrace);
  for (const way of [() => asPrinted(guestError, site), () => asPrinted(Error, site), () => asMapped(file, site)]) {
    try {
      const position = way();
      if (position) return position;
    } catch {
      // A map is missing or broken: the next way may do.
    }
  }
  return [file, site.getLineNumber() ?? 0, site.getColumnNumber() ?? 0];
}
