// For a loop that reads its parent's own rows again: deferred columns, a subclass's table, or what a commit expired.
import type { StepFacts } from '../../cures/facts.js';
import type { Model } from '../../executions/models.js';
import type { Answer, Loop, Workspace } from '../editor.js';
import { lineageOf, loads, modelNamed } from '../hints.js';
import { PYTHON } from '../python.js';
import { exposure, unknownOptions } from './doubts.js';
import { isOwnQuery } from './loaders.js';
import { Names } from './names.js';
import { optionsOf } from './queries.js';
import { type Spot, spotOf } from './spot.js';

interface Hint {
  readonly title: string;
  readonly summary: string;
  /** Whether an option that is there already would contradict this one. */
  clashes(option: string): boolean;
  options(names: Names, model: Model): string[];
}

function answer({ steps, written }: Loop, hint: Hint, workspace: Workspace): Answer {
  const [parent, own] = steps.slice(-2) as [StepFacts, StepFacts];
  const { title, summary } = hint;
  const spot: Spot | undefined = spotOf(parent, ({ model }) => loads(parent, model, workspace.models), workspace);
  const clash = spot && optionsOf(spot.query).find(({ text }) => hint.clashes(text));
  if (clash) return { summary: `${summary} Change ${clash.text}, which the query has already.`, options: [] };
  // Other columns would change what is distinct, or what a group must hold.
  if (!spot || parent.clauses.reshaped || spot.query.calls.some(({ name }) => /^(?:distinct|group_by)$/.test(name)))
    return { summary };
  const names = new Names(spot, workspace);
  const change = spot.add(hint.options(names, spot.query.model));
  const caution =
    (written.includes(own.table)
      ? `The same work writes to ${own.table}, which columns that are loaded ahead may not show.`
      : undefined) ??
    unknownOptions(spot) ??
    exposure(spot, workspace);
  if (!names.imports) return { summary };
  const changes = [change, ...names.imports];
  return { summary, options: [], proposals: [{ title, safety: caution ? 'review' : 'safe', changes, caution }] };
}

function expired({ project }: Workspace): Answer {
  const cause = 'The instances had expired, as they do at a commit, so each is read again when it is next used.';
  return project.search(PYTHON, /\bexpire_on_commit["']?\s*[=:]\s*False/).length > 0
    ? {
        summary: `${cause} The project sets expire_on_commit=False, so look for another session, a rollback or expire_all().`,
        options: [],
      }
    : {
        summary: `${cause} Read them before the commit, run their query again after it, or set expire_on_commit=False.`,
      };
}

function subclasses(base: Model, { models }: Workspace): Hint {
  // A second option for the same base would replace the first, so one names them all.
  const heirs = models.filter(
    (it) => it.table !== modelNamed(it.parent, models)?.table && lineageOf(it, models).indexOf(base) > 0,
  );
  return {
    title: 'selectin_polymorphic',
    summary: `The query for ${base.name} leaves out the tables of its subclasses, so each row reads its own. Load them at once.`,
    clashes: (option) => option.includes('selectin_polymorphic('),
    options: (names, model) => [
      `${names.loader('selectin_polymorphic')}(${names.model(model)}, [${heirs.map((it) => names.model(it)).join(', ')}])`,
    ],
  };
}

function deferred(fields: readonly string[]): Hint {
  return {
    title: 'undefer',
    summary: `The query leaves out ${fields.join(' and ')}, so each row sends another. Load that with the rest, by undefer().`,
    clashes: (option) => fields.some((it) => option.includes(`.${it}`) && /\bdefer\(/.test(option)),
    options: (names, model) => fields.map((it) => `${names.loader('undefer')}(${names.model(model)}.${it})`),
  };
}

/** Undefined unless the loop's statement is one that SQLAlchemy sent to fill in an instance of the parent's. */
export function columns(loop: Loop, workspace: Workspace): Answer | undefined {
  const { models } = workspace;
  const [parent, own] = loop.steps.slice(-2) as [StepFacts, StepFacts];
  const [base, model] = [parent, own].map(({ entity }) => modelNamed(entity?.type, models));
  if (!base || !model || own.clauses.locks) return undefined;
  const read = own.clauses.outputs.flatMap((it) => (own.link?.to.columns.includes(it) ? [] : (model.fields[it] ?? [])));
  if (isOwnQuery(own, read, workspace)) return undefined;
  const isByKey = own.link?.to.key === 'primary' && own.link.from.every(({ key }) => key === 'primary');
  if (isByKey && model.table !== base.table && lineageOf(model, models).includes(base))
    return answer(loop, subclasses(base, workspace), workspace);
  if (loop.form !== 'reload') return undefined;
  const missing = own.clauses.outputs.filter((it) => !parent.clauses.outputs.includes(it));
  if (missing.length === 0) return expired(workspace);
  const fields = missing.flatMap((it) => model.fields[it] ?? []);
  return fields.length === missing.length ? answer(loop, deferred(fields), workspace) : undefined;
}
