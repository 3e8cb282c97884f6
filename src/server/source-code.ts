// Reads the code around a place's lines. Any client of the proxy can make up a frame, so its path is untrusted.
import { constants } from 'node:fs';
import { open, realpath } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { lineOf } from '../places/labels.js';
import type { Place } from '../places/place.js';
import type { SourceLine } from '../rules/finding.js';
import type { CodeExcerpt } from './api-types.js';

const LINES_AROUND = 4;
const MAX_LINE_LENGTH = 240;
const MAX_FILE_BYTES = 1024 * 1024;
const MAX_EXCERPTS = 12;

/** Programs and templates. Data and settings files never run a query. */
const CODE =
  /\.([cm]?[jt]sx?|vue|svelte|astro|ejs|hbs|pug|njk|py|html?|jinja2?|j2|rb|rake|erb|haml|slim|jbuilder|builder|rsb|java|kts?|scala|groovy|clj|jsp|ftlh?|go|cs|cshtml|php|exs?|heex|rs)$/i;

/** Programs that tend to hold passwords and keys. */
const SECRET =
  /secret|credential|(^|[/._-])(settings|config|conf|env)\.\w+$|(^|\/)(config|settings\/[^/]+\.py$)(\/|$)/i;

function isShowable(project: string, path: string): boolean {
  const inside = relative(project, path);
  const parts = inside.split(sep);
  if (isAbsolute(inside) || parts.some((part) => part.startsWith('.'))) return false;
  return CODE.test(inside) && !SECRET.test(parts.join('/'));
}

interface ReadFile {
  readonly path: string;
  readonly lines: readonly string[];
  readonly savedAt: number;
}

/** Both the path as named and where its links lead must pass. Nothing outside the project is so much as looked up. */
async function readInside(project: string, file: string): Promise<ReadFile | undefined> {
  const named = resolve(project, file);
  if (!isShowable(project, named)) return undefined;
  const path = await realpath(named);
  if (!isShowable(project, path)) return undefined;
  // A named pipe would block the open.
  const handle = await open(path, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK);
  try {
    const stats = await handle.stat();
    if (!stats.isFile() || stats.size > MAX_FILE_BYTES) return undefined;
    const { buffer, bytesRead } = await handle.read(Buffer.alloc(stats.size), 0, stats.size, 0);
    const text = buffer.toString('utf8', 0, bytesRead).replace(/^\ufeff|\r?\n$/g, '');
    return text.includes('\0') ? undefined : { path, lines: text.split(/\r?\n/), savedAt: stats.mtimeMs };
  } finally {
    await handle.close();
  }
}

async function excerptAt(
  project: string,
  { file, line }: SourceLine,
  ranAt: number | undefined,
): Promise<CodeExcerpt[]> {
  const read = await readInside(project, file).catch(() => undefined);
  if (!read) return [];
  // A time in the future comes from another machine's clock, and tells nothing.
  const changed = (ranAt !== undefined && read.savedAt > ranAt && read.savedAt <= Date.now()) || undefined;
  if ((line ?? 0) > read.lines.length && !changed) return [];
  const firstLine = Math.max(1, (line ?? 1) - LINES_AROUND);
  const lines = (line ? read.lines.slice(firstLine - 1, line + LINES_AROUND) : []).map((text) =>
    text.length > MAX_LINE_LENGTH ? `${text.slice(0, MAX_LINE_LENGTH)}…` : text,
  );
  return [{ file, line, path: read.path, firstLine, lines, changed }];
}

/**
 * The code at the lines that a place names, as far as they are in programs or templates within `folder`. `ranAt` is
 * when the place last ran.
 */
export async function codeOf(place: Place, folder: string, ranAt?: number): Promise<CodeExcerpt[]> {
  const project = await realpath(folder).catch(() => undefined);
  // Started there, pgsleuth has no project, and everything would be inside it.
  if (!project || project === dirname(project) || project === homedir()) return [];
  const { source, loopSource, parentSource, stack = [] } = place;
  const named = [source, loopSource, parentSource, ...stack].flatMap((line) => line ?? []);
  const lines = [...new Map(named.map((line) => [lineOf(line), line])).values()].slice(0, MAX_EXCERPTS);
  return (await Promise.all(lines.map((line) => excerptAt(project, line, ranAt)))).flat();
}
