import type { Execution } from '../executions/execution.js';
import { pushTo } from '../executions/lists.js';
import type { Loop } from '../loops/loop.js';
import type { Unit } from '../units/units.js';
import type { RuleId } from './finding.js';
import { RULES } from './registry.js';
import type { Occurrence, Rule, Runs } from './rule.js';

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
export function detect({ kind, executions, loops, lineage }: Unit): Detection[] {
  const joins = new Map<string, Execution[]>();
  const repeats = new Map<string, Execution[]>();
  for (const execution of executions) {
    const { binding, caller, transaction, shape, position } = execution;
    if (position < 0 || shape.kind !== 'select') continue;
    if (binding.joins.length > 0) pushTo(joins, binding.key, execution);
    if (executions.length === 1 || (kind === 'burst' && transaction === 0) || lineage.loopOf(execution)) continue;
    pushTo(repeats, kind === 'burst' ? `${binding.key} ${caller.connection} ${transaction}` : binding.key, execution);
  }
  const found = loops.flatMap((loop) => surest((rule) => rule.inLoop?.(loop, lineage), loop));
  for (const runs of joins.values()) if (isRuns(runs)) found.push(...surest((rule) => rule.inJoin?.(runs)));
  for (const runs of repeats.values()) {
    if (isRuns(runs) && runs.length > 1) found.push(...surest((rule) => rule.inRepeats?.(runs, lineage)));
  }
  return found;
}
