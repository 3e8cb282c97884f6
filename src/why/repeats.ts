// Keeps a run's repeats for whoever asks why one was or was not reported.
import { fullestOf } from '../by-call-site/call-paths.js';
import type { Binding } from '../executions/binding.js';
import type { Execution } from '../executions/execution.js';
import { memoised } from '../executions/lists.js';
import { qualified } from '../executions/tables.js';
import { innermostOf } from '../places/call-path.js';
import type { Helpers } from '../places/helpers.js';
import { lineOf } from '../places/labels.js';
import { lineAmong, sourceOf } from '../places/lines.js';
import type { Frame, SourceLine } from '../rules/finding.js';
import { shownSql } from '../sql/shown.js';
import type { UnitRepeat } from './outcomes.js';
import {
  type ExplainedRepeat,
  isAbout,
  type Question,
  questionOf,
  type RepeatList,
  selectRepeats,
} from './repeat-list.js';

/** Repeats kept, and tables and lines that are remembered to have had a statement. */
export const MAX_REPEATS = 5_000;
const MAX_SENDERS = 20_000;

/** A repeat's executions may come from several call paths. The lines of so many are kept. */
const SAMPLED_EXECUTIONS = 10;

interface KeptRepeat extends ExplainedRepeat {
  readonly frames: readonly Frame[];
  readonly pathKey: string | undefined;
}

const tablesOf = memoised(({ subject, tables }: Binding) => [
  ...new Set([...(subject ? [subject] : []), ...tables].map(qualified)),
]);

function linesOf(execution: Execution): SourceLine[] {
  const frames = execution.context?.stack?.frames ?? [sourceOf(execution) ?? []].flat();
  return frames.map(({ file, line }) => ({ file, line }));
}

function keep({ executions, parent, pathKey, outcome, reason }: UnitRepeat, unit: string): KeptRepeat {
  const typical = fullestOf(executions);
  const lines = [...executions.slice(0, SAMPLED_EXECUTIONS), ...(parent ? [parent] : [])].flatMap(linesOf);
  return {
    ...{ outcome, reason, pathKey, unit, times: executions.length, occurrences: 1 },
    sql: shownSql(typical.shape.text),
    tables: tablesOf(typical.binding),
    source: sourceOf(typical),
    frames: innermostOf(typical),
    lines: [...new Map(lines.map((line) => [lineOf(line), line])).values()],
  };
}

export class Repeats {
  private repeats = new Map<string, KeptRepeat>();
  private readonly tables = new Set<string>();
  private readonly lines = new Map<string, SourceLine>();
  private readonly noted = new WeakSet<object>();
  private readonly question: Question;
  private isPartial = false;

  /** Only what matches `text` is kept, which is everything if it is empty. */
  constructor(private readonly text: string) {
    this.question = questionOf(text);
  }

  note(execution: Execution): void {
    const { binding, context, tags } = execution;
    if (!binding.subject) return;
    if (this.isNew(binding)) for (const table of tablesOf(binding)) if (this.hasRoom()) this.tables.add(table);
    if (!this.isNew(context?.stack ?? tags)) return;
    for (const line of linesOf(execution))
      if (this.question.isLine(line) && this.hasRoom()) this.lines.set(lineOf(line), line);
  }

  /** `unit` is the label of the unit that had them. */
  add(found: readonly UnitRepeat[], unit: string): void {
    for (const repeat of found) {
      const { executions, outcome, pathKey } = repeat;
      const typical = fullestOf(executions);
      const key = pathKey ?? [outcome, typical.shape.id, ...innermostOf(typical).map(lineOf)].join('\0');
      const known = this.repeats.get(key);
      // A question about a line tells apart repeats that have one key.
      const isKnownWell = known && known.times >= executions.length;
      const kept = isKnownWell && this.text === '' ? known : keep(repeat, unit);
      if (this.text !== '' && !isAbout(kept, this.question)) continue;
      if (!known && this.repeats.size >= MAX_REPEATS) this.isPartial = true;
      else this.repeats.set(key, { ...(isKnownWell ? known : kept), occurrences: (known?.occurrences ?? 0) + 1 });
    }
  }

  /** A copy, for adding the units that are not over. */
  copy(): Repeats {
    return Object.assign(new Repeats(this.text), this, { repeats: new Map(this.repeats) });
  }

  /** `placeIds` has the place of each call path. */
  about(text: string, placeIds: ReadonlyMap<string, string>, helpers: Helpers): RepeatList {
    const repeats = [...this.repeats.values()].map(({ frames, pathKey, ...repeat }) => ({
      ...repeat,
      source: lineAmong(frames, helpers) ?? repeat.source,
      placeId: placeIds.get(pathKey ?? ''),
    }));
    repeats.sort((a, b) => b.times - a.times);
    const senders = { tables: [...this.tables], lines: [...this.lines.values()] };
    return selectRepeats({ text: '', repeats, ...senders, isPartial: this.isPartial }, text);
  }

  private isNew(sender: object): boolean {
    if (this.noted.has(sender)) return false;
    this.noted.add(sender);
    return true;
  }

  private hasRoom(): boolean {
    const hasRoom = this.tables.size + this.lines.size < MAX_SENDERS;
    this.isPartial ||= !hasRoom;
    return hasRoom;
  }
}
