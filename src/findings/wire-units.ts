import type { Execution } from '../executions/execution.js';
import type { Unit } from '../loops/unit.js';
import { splitIntoBursts } from '../units/bursts.js';
import { count, noCounts } from './counts.js';
import type { Counts } from './report.js';
import type { UnitSummary } from './source.js';

/** A unit as the wire alone would have drawn it. */
export interface DrawnUnit extends Counts, Pick<UnitSummary, 'label' | 'findings'> {
  readonly kind: 'trace' | 'scope' | 'burst';
}

/** The parts of a request or test that a budget for each unit sees, so that hooks change nothing about it. */
export function drawnByWire(
  { executions, first, lineage }: Unit,
  label: string,
  findingsAmong: (executions: ReadonlySet<Execution>) => UnitSummary['findings'],
): DrawnUnit[] {
  const transactionOf = ({ caller, transaction }: Execution) => transaction && `${caller.connection} ${transaction}`;
  const tagged = new Set(executions.flatMap((it) => (it.tags.trace === undefined ? [] : transactionOf(it) || [])));
  const isTraced = (it: Execution) =>
    it.tags.trace !== undefined || (tagged.size > 0 && tagged.has(transactionOf(it) || ''));
  const rest = executions.filter((it) => !isTraced(it));
  const bursts = () =>
    splitIntoBursts(rest, lineage.sourceOf).filter((it) => it.some(({ binding }) => binding.subject));
  const draw = (kind: DrawnUnit['kind']) => (part: readonly Execution[]) => {
    const counts = noCounts();
    for (const execution of part) count(counts, execution);
    return { ...counts, kind, label, findings: findingsAmong(new Set(part)) };
  };
  return [
    draw('trace')(executions.filter(isTraced)),
    ...(first.scope === undefined ? bursts().map(draw('burst')) : [draw('scope')(rest)]),
  ].filter(({ statements }) => statements > 0);
}
