import type { Execution } from '../executions/execution.js';
import { grouped } from '../executions/lists.js';
import type { Loop, Repeat } from '../loops/loop.js';
import type { Unit } from '../loops/unit.js';
import type { RuleId } from './finding.js';
import * as registry from './registry.js';
import { isRuns, type Occurrence, type Rule, type Runs } from './rule.js';

export const RULES: readonly Rule[] = Object.values(registry).sort((a, b) => a.precedence - b.precedence);

export interface Detection {
  readonly rule: RuleId;
  readonly occurrence: Occurrence;
  readonly loop: Loop | Repeat | undefined;
}

function surest(look: (rule: Rule) => Occurrence | undefined, loop: Loop | Repeat): Detection[] {
  let best: Detection | undefined;
  for (const rule of RULES) {
    const occurrence = look(rule);
    if (occurrence?.confidence === 'high') return [{ rule: rule.id, occurrence, loop }];
    if (occurrence) best ??= { rule: rule.id, occurrence, loop };
  }
  return best ? [best] : [];
}

const STATEMENT_RULES = RULES.filter(({ inStatement }) => inStatement);

/** Without a hook, only a migration can be told from the app. */
const isApps = ({ context, afterDdl }: Execution) =>
  context ? context.origin === 'app' && !context.fromSession : !afterDdl;

/** Several rules may report one statement, each for another waste. `looped` are the executions of reported loops. */
function inStatement(runs: Runs, unit: Unit, looped: ReadonlySet<Execution>): Detection[] {
  const detections: Detection[] = [];
  const earlier: RuleId[] = [];
  const unreported = runs.filter((it) => isApps(it) && !looped.has(it));
  for (const rule of STATEMENT_RULES) {
    const seen = !rule.minor ? runs : isRuns(unreported) ? unreported : undefined;
    const found = seen && rule.inStatement?.(seen, unit, earlier);
    for (const occurrence of found ? [found].flat() : []) {
      detections.push({ rule: rule.id, occurrence, loop: undefined });
      earlier.push(rule.id);
    }
  }
  return detections;
}

/** Runs every rule on a unit of work. */
export function detect(unit: Unit): Detection[] {
  const { executions, loops, repeats, found } = unit;
  const inLoops = loops.flatMap((loop) => surest((rule) => rule.inLoop?.(loop, found), loop));
  const inRepeats = repeats.flatMap((repeat) => surest((rule) => rule.inRepeat?.(repeat, found), repeat));
  const looped = new Set<Execution>();
  for (const { occurrence } of [...inLoops, ...inRepeats]) for (const it of occurrence.executions) looped.add(it);
  const work = executions.filter(({ position, shape }) => position >= 0 && shape.query);
  const statements = grouped(work, ({ binding }) => binding.key).filter(isRuns);
  return [...inLoops, ...statements.flatMap((runs) => inStatement(runs, unit, looped)), ...inRepeats];
}
