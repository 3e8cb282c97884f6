import type { Execution } from '../executions/execution.js';
import { pushTo, remembered } from '../executions/lists.js';
import type { Stack } from '../statements/context.js';
import { AT_MOST } from './weights.js';

interface Lines {
  /** The app's lines, innermost first and each once, so that all depths of a recursion but the first are alike. */
  readonly text: string;
  readonly recurses: boolean;
}

const known = new WeakMap<Stack, Lines>();

const linesOf = (stack: Stack) =>
  remembered(known, stack, () => {
    const lines = stack.frames.map(({ file, line }) => `${file}:${line}\n`);
    const distinct = new Set(lines);
    const functions = new Set(stack.frames.map((frame) => `${frame.file} ${frame.function ?? frame.line}`));
    return { text: [...distinct].join(''), recurses: distinct.size < lines.length || functions.size < lines.length };
  });

/** Whether `short` is `long` but for lines at the outer end, as an `await` loses them, or for a recursive call. */
function isPartOf(short: Stack, long: Stack): boolean {
  const [few, many] = [linesOf(short), linesOf(long)];
  if (few.text === '') return false;
  if (!many.recurses) return many.text.startsWith(few.text);
  const [innermost, ...outer] = short.frames;
  const isIn = (at: number) => (it: Stack['frames'][number]) =>
    it.file === outer[at]?.file && it.line === outer[at]?.line;
  return innermost?.line === long.frames[0]?.line && outer.every((_, at) => long.frames.some(isIn(at)));
}

/**
 * Splits one statement's executions by the place in the code that sent them. That is the whole call path, since one line
 * of the app may reach a statement through a library in several ways. But a recursion's path grows, and in Node the
 * first round of a loop is called and the rest are resumed, so there the app's own lines decide.
 */
export function bySite(executions: readonly Execution[]): Execution[][] {
  const paths = new Map<string | undefined, Execution[]>();
  for (const execution of executions) pushTo(paths, execution.context?.stack?.path, execution);
  if (paths.size === 1) return [...paths.values()];
  const depth = ([first]: Execution[]) => first?.context?.stack?.frames.length ?? 0;
  const sites: Execution[][] = [];
  for (const members of [...paths.values()].sort((a, b) => depth(b) - depth(a))) {
    const { stack, runtime } = members[0]?.context ?? {};
    const site = sites.slice(0, AT_MOST.sites).find(([other]) => {
      const fuller = other?.context?.stack;
      return stack && fuller && (runtime === 'node' || recursesIn(fuller)) && isPartOf(stack, fuller);
    });
    if (site) for (const member of members) site.push(member);
    else sites.push(members);
  }
  return sites.map((site) => site.sort((a, b) => a.position - b.position));
}

const recursesIn = (stack: Stack) => linesOf(stack).recurses;
