// What an ORM's editor is given, and what it answers.
import type { CallPathFacts } from '../cures/facts.js';
import type { Model } from '../executions/models.js';
import type { NamedPlace } from '../places/place.js';
import type { CureOption } from '../rules/cure.js';
import type { SourceLine } from '../rules/finding.js';
import type { Project } from './project.js';
import type { Change } from './source-file.js';
import type { Grammar } from './syntax.js';

/** One place's loop on one call path. A template's loop that two views feed is one place, and is asked about twice. */
export interface Loop extends CallPathFacts {
  /** With the cure that was made without the source. */
  readonly place: NamedPlace;
}

export interface Workspace {
  readonly project: Project;
  /** The ORM's classes, as its hook read them. */
  readonly models: readonly Model[];
  /** All of the library's loops in the app's code, with the one that is asked about. */
  readonly loops: readonly Loop[];
  /** The tables whose statements passed through a frame's line. Several suggest code that serves several models. */
  tablesAt(line: SourceLine): readonly string[];
}

/** One way to end the loop. */
export interface Proposal {
  /** A few words, such as `select_related`. */
  readonly title: string;
  readonly safety: 'safe' | 'review';
  /** The main one first, and imports last. */
  readonly changes: readonly Change[];
  /** For `review`: what to look at, in a sentence. It is added to the summary. */
  readonly caution?: string;
}

export interface Answer {
  /** The best first. The cure shows the first, and `fix` tries the next safe one if a rerun rejects it. */
  readonly proposals?: readonly Proposal[];
  /** Stand in place of the cure's, where the source shows something better to say. */
  readonly summary?: string;
  readonly options?: readonly CureOption[];
}

export interface Editor {
  /** Those that it needs. They are loaded before it is asked. */
  readonly grammars: readonly Grammar[];
  /** Gives undefined to leave the cure as it is. */
  edit(loop: Loop, workspace: Workspace): Answer | undefined;
}
