import type { Execution } from '../executions/execution.js';
import type { SourceLine } from '../rules/finding.js';

/** The line that sent a statement, as a hook or else a comment gives it. */
export function sourceOf({ context, tags }: Execution): SourceLine | undefined {
  const { file, line } = context?.stack?.frames[0] ?? tags;
  return file === undefined ? undefined : { file, line };
}
