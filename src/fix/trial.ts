// Judges one run of the command with edits against the run without them.
import type { CureFacts } from '../cures/facts.js';
import { beforeOf, compareWith, workOf } from '../report/comparison.js';
import { figuresOf, missingUnits, objectionsTo } from '../report/objections.js';
import type { Report } from '../report/report.js';
import { SteadyOutput } from './output.js';

export interface Run {
  /** Its place among the runs, from 1. */
  readonly number: number;
  readonly report: Report;
  readonly facts: CureFacts;
  /** The command's standard output. */
  readonly output: string;
  /** Why the run shows nothing: the command failed, or some of its work was not seen. */
  readonly problems: readonly string[];
}

export interface Verdict {
  /** Why the edits cannot stay together, whatever became of their loops. */
  readonly objection: string | undefined;
  /** Undefined for a place that ran and whose loop is gone. */
  whyNotGone(placeId: string): string | undefined;
}

/** Knows from two runs without edits what varies by itself. */
export class Judge {
  private readonly output: SteadyOutput | undefined;
  private readonly driftPerRun = new Map<string, number>();
  private readonly unsteady: ReadonlySet<string>;

  constructor(first: Run, second: Run, comparesOutput: boolean) {
    const ranTests = second.report.coverage.tests.length > 0;
    this.output = comparesOutput ? new SteadyOutput(first.output, second.output, ranTests) : undefined;
    const [a, b] = [workOf(first.report), workOf(second.report)];
    const before = figuresOf(a);
    // A figure that fell was the first run's setting up, which does not go on.
    for (const [name, value] of figuresOf(b))
      this.driftPerRun.set(name, Math.max(0, value - (before.get(name) ?? value)));
    this.unsteady = new Set(missingUnits(b, a));
  }

  /** `reference` is the run of the code that the edits were made to. */
  judge(reference: Run, trial: Run): Verdict {
    const before = beforeOf(reference.report, 0);
    const comparison = compareWith(before, trial.report);
    const after = workOf(trial.report);
    const drift = (name: string) => (this.driftPerRun.get(name) ?? 0) * (trial.number - reference.number);
    const missing = missingUnits(before.work, after).filter((name) => !this.unsteady.has(name));
    const [objection] = [
      ...trial.problems.map((it) => it.replace(/^The /, 'the ').replace(/\.$/, '')),
      ...objectionsTo(before.work, after, comparison, drift),
      ...missing.map((name) => `${name} no longer reached the database`),
      ...this.changedOutput(trial),
    ];
    return {
      objection,
      whyNotGone(id) {
        if (comparison.gone.some(({ key }) => key === id)) return undefined;
        const absent = comparison.unconfirmed.find(({ key }) => key === id);
        return absent
          ? `its end was not confirmed: ${absent.doubt ?? 'its code did not run again'}`
          : 'the loop stayed';
      },
    };
  }

  private changedOutput({ output }: Run): string[] {
    const { was, now } = this.output?.difference(output) ?? {};
    if (was === undefined) return [];
    const change = now === undefined ? `lacked "${was.slice(0, 80)}"` : `had "${now}" in place of "${was}"`;
    return [`the command's output ${change} (--ignore-output allows that)`];
  }
}
