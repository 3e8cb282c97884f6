// Chooses the lines that are named for a place.
import type { Execution } from '../executions/execution.js';
import type { Frame, SourceLine } from '../rules/finding.js';
import { type CallPath, framesToLoop } from './call-path.js';
import type { Helpers } from './helpers.js';
import { sameLine } from './labels.js';
import { MAX_HELPER_DEPTH } from './limits.js';
import type { Place } from './place.js';

export type Lines = Pick<Place, 'source' | 'loopSource' | 'parentSource' | 'path' | 'inLoopBody'>;

/** The line that sent a statement, as a hook or else a comment gives it. */
export function sourceOf({ context, tags }: Execution): SourceLine | undefined {
  const { file, line } = context?.stack?.frames[0] ?? tags;
  return file === undefined ? undefined : { file, line };
}

export const withoutFlags = (frames: readonly Frame[]): Frame[] =>
  frames.map(({ file, line, function: name }) => ({ file, line, function: name }));

const asLine = (frame: Frame | undefined): SourceLine | undefined => frame && { file: frame.file, line: frame.line };

/** The index of the innermost frame that is no helper's, and at most `last`. */
function pastHelpers(frames: readonly Frame[], helpers: Helpers, wrappers = 0, last = MAX_HELPER_DEPTH): number {
  const end = Math.min(last, MAX_HELPER_DEPTH, frames.length - 1);
  let at = 0;
  while (at < end && (at < wrappers || helpers.has(frames[at] as Frame))) at++;
  return at;
}

export const lineAmong = (frames: readonly Frame[], helpers: Helpers, wrappers = 0) =>
  asLine(frames[pastHelpers(frames, helpers, wrappers)]);

export function linesOf(callPath: CallPath, helpers: Helpers): Lines {
  const { frames, loops, parting, wrappers, parent } = callPath;
  // A helper's own loop, such as one that retries, is passed over only for a loop further out.
  const at = pastHelpers(frames, helpers, wrappers, loops.at(-1));
  const loop = Math.max(at, loops.find((it) => it >= at) ?? parting ?? 0);
  const source = asLine(frames[at]);
  return {
    source,
    loopSource: sameLine(frames[loop], source) ? undefined : asLine(frames[loop]),
    parentSource: lineAmong(parent, helpers, wrappers),
    path: withoutFlags(framesToLoop(callPath, loop)),
    inLoopBody: loops.includes(loop) || undefined,
  };
}
