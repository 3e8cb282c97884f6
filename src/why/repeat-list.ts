// The repeats of a run, and which of them a question is about. The dashboard shares this file, so it imports only types.
import type { SourceLine } from '../rules/finding.js';

export type RepeatOutcome = 'reported' | 'other-origin' | 'ignored' | 'under-threshold' | 'rule-off' | 'no-loop';

/** A statement that one part of the code sent several times in a unit, or that a rule objected to. */
export interface ExplainedRepeat {
  readonly sql: string;
  /** As `schema.name`, the statement's own first. */
  readonly tables: readonly string[];
  /** The line that sent it, past any helper. */
  readonly source?: SourceLine;
  /** Every line of its call path, and its parent's. */
  readonly lines: readonly SourceLine[];
  /** The most executions in one unit, that unit's label, and how often it happened. */
  readonly times: number;
  readonly unit: string;
  readonly occurrences: number;
  readonly outcome: RepeatOutcome;
  /** Whole sentences. */
  readonly reason: string;
  /** Present if the report has a place for it. */
  readonly placeId?: string;
}

export interface RepeatList {
  /** A table, a file or `FILE:LINE`. All else in the list matches it. Empty for everything. */
  readonly text: string;
  /** The largest first. */
  readonly repeats: readonly ExplainedRepeat[];
  /** The tables and lines that had any statement, repeated or not. */
  readonly tables: readonly string[];
  readonly lines: readonly SourceLine[];
  /** True if the run had more than is kept. */
  readonly isPartial: boolean;
}

export interface Question {
  isTable(name: string): boolean;
  isLine(line: SourceLine): boolean;
}

/** A table may lack its schema. A file may be given by the end of its path, or with the folders above the project. */
export function questionOf(text: string): Question {
  const asked = text.trim();
  const table = asked.replaceAll('"', '').toLowerCase();
  const [, given = '', number] = /^(.*?)(?::(\d+)(?::\d+)?)?$/s.exec(asked) ?? [];
  const path = `/${given.replaceAll('\\', '/').replace(/^\.?\//, '')}`;
  const isFile = (file: string) =>
    `/${file}`.endsWith(path) || (/^(?:\/|\w:)/.test(given) && path.endsWith(`/${file}`));
  return {
    isTable: (name) => asked === '' || `.${name.toLowerCase()}`.endsWith(`.${table}`),
    isLine: ({ file, line }) => asked === '' || ((number === undefined || line === Number(number)) && isFile(file)),
  };
}

export const isAbout = ({ tables, lines }: Pick<ExplainedRepeat, 'tables' | 'lines'>, question: Question) =>
  tables.some(question.isTable) || lines.some(question.isLine);

export function selectRepeats({ repeats, tables, lines, isPartial }: RepeatList, text: string): RepeatList {
  const question = questionOf(text);
  return {
    text,
    repeats: repeats.filter((repeat) => isAbout(repeat, question)),
    tables: tables.filter(question.isTable),
    lines: lines.filter(question.isLine),
    isPartial,
  };
}
