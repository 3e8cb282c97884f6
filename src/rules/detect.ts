import type { Execution } from '../executions/execution.js';
import { grouped } from '../executions/lists.js';
import type { Loop, Repeat } from '../loops/loop.js';
import type { Unit } from '../loops/unit.js';
import type { RuleId } from './finding.js';
import * as registry from './registry.js';
import type { Occurrence, Rule, Runs } from './rule.js';

export const RULES: readonly Rule[] = Object.values(registry).sort((a, b) => a.precedence - b.precedence);

export interface Detection {
  readonly rule: RuleId;
  readonly occurrence: Occurrence;
  readonly loop: Loop | Repeat | undefined;
}

const isRuns = (executions: Execution[]): executions is Execution[] & Runs => executions.length > 0;

function surest(look: (rule: Rule) => Occurrence | undefined, loop?: Loop | Repeat): Detection[] {
  let best: Detection | undefined;
  for (const rule of RULES) {
    const occurrence = look(rule);
    if (occurrence?.confidence === 'high') return [{ rule: rule.id, occurrence, loop }];
    if (occurrence) best ??= { rule: rule.id, occurrence, loop };
  }
  return best ? [best] : [];
}

/** Runs every rule on a unit of work. */
export function detect(unit: Unit): Detection[] {
  const { executions, loops, repeats, found } = unit;
  const work = executions.filter(({ position, shape }) => position >= 0 && shape.query);
  const statements = grouped(work, ({ binding }) => binding.key).filter(isRuns);
  return [
    ...loops.flatMap((loop) => surest((rule) => rule.inLoop?.(loop, found), loop)),
    ...statements.flatMap((runs) => surest((rule) => rule.inStatement?.(runs, unit))),
    ...repeats.flatMap((repeat) => surest((rule) => rule.inRepeat?.(repeat, found), repeat)),
  ];
}
