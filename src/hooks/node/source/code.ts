// What the source says about a position in it, or about a test's title.
import fs from 'node:fs';
import { ownRequire } from '../notes.js';
import type { Outline, outline } from './outline.js';
import type { SourcePosition } from './source-maps.js';

/** The names of functions that call their callback for each item: those of arrays, lodash, Bluebird and their like. */
export const ITERATORS =
  /^(p?(flat|concat|merge)?map|(for)?each|filter|reduce|some|every|from|times)(async|series|limit|values|right)?$/i;

const MAX_SOURCE_BYTES = 1_000_000;
const MAX_FILES = 2_000;

// Tests mock these.
const { readFileSync, statSync } = fs;
const files = new Map<string, { modified: number; text: string; outline?: Outline | null }>();

function read(file: string): { text: string; outline?: Outline | null } | undefined {
  try {
    const { mtimeMs, size } = statSync(file);
    if (files.get(file)?.modified !== mtimeMs && size <= MAX_SOURCE_BYTES) {
      if (files.size >= MAX_FILES) files.clear();
      files.set(file, { modified: mtimeMs, text: readFileSync(file, 'utf8') });
    }
    return files.get(file);
  } catch {
    // A source map may name a file that is not on this machine.
    return undefined;
  }
}

function outlineOf(file: string): Outline | undefined {
  const source = read(file);
  if (source && source.outline === undefined) {
    try {
      source.outline = ownRequire<{ outline: typeof outline }>('./outline.cjs').outline(file, source.text, ITERATORS);
    } catch {
      // It is not JavaScript or TypeScript, as with a Vue or Svelte component.
      source.outline = null;
    }
  }
  return source?.outline ?? undefined;
}

interface Surroundings {
  /** Whether the position is in a loop of its own function. */
  readonly inLoop: boolean;
  /** Whether it is at the file's top level, or in a function that is called from there. */
  readonly isEntry: boolean;
  /** Nothing if the source cannot be read. */
  readonly functionName: string | undefined;
}

export function surroundingsOf([file, line, column]: SourcePosition): Surroundings {
  const found = outlineOf(file);
  const offset = (found?.lineStarts[line - 1] ?? Number.NaN) + column - 1;
  const around = found?.regions.filter(({ start, end }) => start <= offset && offset < end) ?? [];
  const innermost = around.at(-1)?.kind;
  const enclosing = around.filter(({ kind }) => kind !== 'loop').at(-1);
  return {
    inLoop: innermost === 'loop' || innermost === 'iterated',
    isEntry: found !== undefined && (enclosing?.kind ?? 'entry') === 'entry',
    functionName: found && (enclosing?.name ?? ''),
  };
}

function fits(title: string, [first = '', ...rest]: readonly string[]): boolean {
  const last = rest.pop();
  if (last === undefined) return title === first;
  let at = title.startsWith(first) ? first.length : -1;
  for (const part of rest) at = at < 0 || !title.includes(part, at) ? -1 : title.indexOf(part, at) + part.length;
  return at >= 0 && title.slice(at).endsWith(last);
}

/**
 * A title as `file` has it, without the values that were put into it: `loads %s` or `loads ${url}`. Runners keep only
 * the finished title, so this takes the template that explains the most of it.
 */
export function templateOf(title: string, file: string | undefined, ofSuite: boolean): string | undefined {
  if (!file) return undefined;
  // Most titles have no parameters, and their files need not be parsed.
  const text = read(file)?.text;
  if ([...`'"\``].some((quote) => text?.includes(`(${quote}${title}${quote}, `))) return title;
  const fitting = outlineOf(file)?.titles.filter((it) => it.ofSuite === ofSuite && fits(title, it.parts)) ?? [];
  return fitting.sort((one, other) => other.parts.join('').length - one.parts.join('').length)[0]?.template;
}
