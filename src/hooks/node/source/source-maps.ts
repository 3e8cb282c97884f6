// Reads the source map that a compiler or a bundler has left in its output, or beside it.
import fs from 'node:fs';
import Module, { type SourceMap } from 'node:module';
import { dirname, resolve } from 'node:path';
import { unescape as percentDecoded } from 'node:querystring';
import { fileURLToPath } from 'node:url';

export type SourcePosition = readonly [file: string, line: number, column: number];

interface FoundMap {
  readonly map: SourceMap;
  readonly folder: string;
  readonly isBundled: boolean;
}

const MAX_MAPS = 2_000;

const { existsSync, readFileSync } = fs;
/** The hash tells a file that was loaded again after an edit. */
const maps = new Map<string, { hash: string | undefined; found?: FoundMap | undefined }>();

export const toPath = (file: string): string =>
  file.startsWith('file:') ? fileURLToPath(file) : file.replace(/\?.*/, '');

const isBundle = (payload: { sources?: readonly string[]; sections?: unknown }): boolean =>
  payload.sections !== undefined || (payload.sources?.length ?? 0) > 1;

function readMap(name: string): FoundMap | undefined {
  const file = toPath(name);
  const known = Module.findSourceMap(name) ?? Module.findSourceMap(file);
  if (known) return { map: known, folder: dirname(file), isBundled: isBundle(known.payload) };
  const url = /\/\/# sourceMappingURL=(\S+)\s*$/.exec(readFileSync(file, 'utf8'))?.[1];
  if (!url) return undefined;
  const inline = /^data:[^,]*;base64,/.exec(url)?.[0];
  const path = inline ? file : resolve(dirname(file), decodeURIComponent(url));
  const payload = JSON.parse(String(inline ? Buffer.from(url.slice(inline.length), 'base64') : readFileSync(path)));
  const folder = resolve(dirname(path), payload.sourceRoot ?? '');
  return { map: new Module.SourceMap(payload), folder, isBundled: isBundle(payload) };
}

function mapOf(name: string, hash: string | undefined): FoundMap | undefined {
  if (!maps.has(name) || maps.get(name)?.hash !== hash) {
    if (maps.size >= MAX_MAPS) maps.clear();
    // A map that cannot be read is tried once.
    maps.set(name, { hash }).set(name, { hash, found: readMap(name) });
  }
  return maps.get(name)?.found;
}

/** A map's sources are URLs, in which `[id]` is `%5Bid%5D`, but not every tool escapes them. */
function fileOf(source: string, folder: string): string | undefined {
  const ofWebpack = /^webpack:\/\/[^/]*\/(.*)/.exec(source)?.[1];
  if (source.startsWith('turbopack:') || ofWebpack?.startsWith('webpack/')) return undefined;
  const file = ofWebpack ? resolve(toPath(ofWebpack)) : resolve(folder, toPath(source));
  return existsSync(file) ? file : percentDecoded(file);
}

/** Nothing if the code has no map, and no position for code that a bundler has written itself. */
export function asMapped(
  name: string,
  site: NodeJS.CallSite,
): { position?: SourcePosition; isBundled: boolean } | undefined {
  const found = mapOf(name, site.getScriptHash?.());
  if (!found) return undefined;
  const entry = found.map.findEntry((site.getLineNumber() ?? 1) - 1, (site.getColumnNumber() ?? 1) - 1);
  const { isBundled } = found;
  if (!('originalSource' in entry) || !entry.originalSource) return isBundled ? { isBundled } : undefined;
  const file = fileOf(entry.originalSource, found.folder);
  return { position: file ? [file, entry.originalLine + 1, entry.originalColumn + 1] : undefined, isBundled };
}
