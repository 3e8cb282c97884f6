// Learns which lines belong to helpers, such as a `query()` function through which the app sends all its SQL.
import type { Execution } from '../executions/execution.js';
import { memoised } from '../executions/lists.js';
import type { Frame, Stack } from '../statements/context.js';
import { withoutTests } from './call-path.js';
import { lineOf } from './labels.js';
import { MAX_HELPER_DEPTH, MAX_HELPER_PATHS } from './limits.js';

interface LineUse {
  readonly tables: Set<string>;
  /** The most tables that one call path reached through the line. */
  mostByOnePath: number;
}

function hashed(seed: number, text: string): number {
  let hash = seed;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return hash;
}

/**
 * A line is a helper's if statements on several tables pass through it, and no one call path to it accounts for them all.
 * So its caller chooses the statement. A line that loads a book's author and its publisher is none.
 */
export class Helpers {
  private readonly lines = new Map<string, LineUse>();
  private readonly tablesByPath = new Map<number, readonly string[]>();
  private readonly notedTables = memoised((_: Stack): string[] => []);

  note({ context, binding: { subject } }: Execution): void {
    if (!context?.stack || !subject || this.tablesByPath.size >= MAX_HELPER_PATHS) return;
    const noted = this.notedTables(context.stack);
    if (noted.includes(subject.name)) return;
    noted.push(subject.name);
    const frames = withoutTests(context.stack.frames, context.test);
    let path = 0;
    for (let depth = frames.length - 1; depth >= 0; depth--) {
      const line = lineOf(frames[depth] as Frame);
      path = hashed(path + 1, line);
      if (depth < MAX_HELPER_DEPTH) this.add(line, path, subject.name);
    }
  }

  has(frame: Frame): boolean {
    const use = this.lines.get(lineOf(frame));
    return use !== undefined && use.tables.size > use.mostByOnePath;
  }

  /** The tables whose statements passed through a line, where it was one of their innermost frames. */
  tablesAt(frame: Frame): string[] {
    return [...(this.lines.get(lineOf(frame))?.tables ?? [])];
  }

  private add(line: string, path: number, table: string): void {
    const known = this.tablesByPath.get(path) ?? [];
    if (known.includes(table)) return;
    this.tablesByPath.set(path, known.concat(table));
    const use = this.lines.get(line) ?? { tables: new Set(), mostByOnePath: 0 };
    use.tables.add(table);
    use.mostByOnePath = Math.max(use.mostByOnePath, known.length + 1);
    this.lines.set(line, use);
  }
}
