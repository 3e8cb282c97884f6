import type { Execution } from '../executions/execution.js';
import { pushTo } from '../executions/lists.js';
import type { Loop } from '../loops/loop.js';
import type { Unit } from '../loops/unit.js';
import type { RuleId } from './finding.js';
import * as registry from './registry.js';
import type { Occurrence, Rule, Runs } from './rule.js';

export const RULES: readonly Rule[] = Object.values(registry).sort((a, b) => a.precedence - b.precedence);

export interface Detection {
  readonly rule: RuleId;
  readonly occurrence: Occurrence;
  readonly loop: Loop | undefined;
}

const isRuns = (executions: readonly Execution[]): executions is Runs => executions.length > 0;

function surest(look: (rule: Rule) => Occurrence | undefined, loop?: Loop): Detection[] {
  let best: Detection | undefined;
  for (const rule of RULES) {
    const occurrence = look(rule);
    if (occurrence?.confidence === 'high') return [{ rule: rule.id, occurrence, loop }];
    if (occurrence) best ??= { rule: rule.id, occurrence, loop };
  }
  return best ? [best] : [];
}

/** Runs every rule on a unit of work. */
export function detect({ executions, loops, repeats, lineage }: Unit): Detection[] {
  const joins = new Map<string, Execution[]>();
  for (const execution of executions) {
    const { binding, shape, position } = execution;
    if (position >= 0 && shape.kind === 'select' && binding.joins.length > 0) pushTo(joins, binding.key, execution);
  }
  return [
    ...loops.flatMap((loop) => (loop.confidence ? surest((rule) => rule.inLoop?.(loop, lineage), loop) : [])),
    ...[...joins.values()].flatMap((runs) => (isRuns(runs) ? surest((rule) => rule.inJoin?.(runs)) : [])),
    ...repeats.flatMap((repeat) => surest((rule) => rule.inRepeat?.(repeat))),
  ];
}
