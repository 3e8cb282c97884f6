// Tells from the source how a loop reads an association. On the wire, a read that a prefetch would answer looks like one that it would not.
import type { LegFacts, StepFacts } from '../../cures/facts.js';
import type { Workspace } from '../editor.js';
import { chainOf, expressionAt, type Found, type Link, PYTHON, wholeChain } from '../python.js';
import { MANAGERS } from './querysets.js';

/** Such as `author.books.filter(sold=True).count()`. */
export interface Reading extends Found {
  /** The link that names the association, and those after it. */
  readonly association: Link;
  readonly after: readonly Link[];
}

export const classNameOf = ({ type }: { readonly type: string }) => type.split('.').at(-1) ?? type;

/** The one expression that sent a step's statement through an association. */
export function readingOf(
  { built, frames }: StepFacts,
  { name }: LegFacts,
  { project }: Workspace,
): Reading | undefined {
  const exact = built?.through ? undefined : expressionAt(project, built?.steps[0]?.[0]);
  const file = exact?.file ?? project.read(frames[0]?.file);
  const onLine = () => file?.root?.onLine(frames[0]?.line, 'attribute', 'call', 'subscript') ?? [];
  const chains = new Set((exact ? [exact.node] : onLine()).map(wholeChain));
  const [reading, other] = [...chains].flatMap((node) => {
    const { links } = chainOf(node);
    const at = links.findLastIndex((link) => link.name === name && !link.args);
    const association = links[at];
    return file && association ? { file, node, association, after: links.slice(at + 1) } : [];
  });
  return other ? undefined : reading;
}

/** What a template asks of an association on the statement's line, such as `all` or `first`. */
function inTemplate({ frames: [frame] }: StepFacts, { name }: LegFacts, { project }: Workspace): string | undefined {
  const line = frame?.line && !PYTHON.test(frame.file) ? project.read(frame.file)?.lineText(frame.line) : undefined;
  const words = line?.split(/[^\w.]/).flatMap((path) => path.split(`.${name}.`).slice(1));
  return (
    words
      ?.find((it) => it !== 'all')
      ?.replace(/^all\./, '')
      .split('.')[0] ?? words?.[0]
  );
}

/** The method that sends a query though the association's rows are loaded. */
export function bypassOf(step: StepFacts, leg: LegFacts, workspace: Workspace): string | undefined {
  if (!leg.many) return undefined;
  const names = readingOf(step, leg, workspace)?.after.map(({ name }) => name) ?? [inTemplate(step, leg, workspace)];
  const method = names.find((name) => name !== 'all');
  return method === 'count' || method === 'exists' || method === '[]' ? undefined : method;
}

/** Whether the app wrote the statement's query itself, as in `Author.objects.get(pk=book.author_id)`. */
function isOwnQuery({ built, frames: [frame] }: StepFacts, { target }: LegFacts, { project }: Workspace): boolean {
  if (built?.steps.length && !built.through) return true;
  return (project.read(frame?.file)?.root?.onLine(frame?.line, 'call') ?? []).some((call) => {
    const { root, links } = chainOf(call);
    const isLookup = links.some(({ name }) => name === 'get' || name === 'first' || name.startsWith('values'));
    const managed = links
      .find(({ name }) => MANAGERS.includes(name))
      ?.receiver.text.split('.')
      .at(-1);
    return (
      (isLookup && managed === classNameOf(target)) ||
      new RegExp(`^get_\\w+_or_404\\(\\s*${classNameOf(target)}\\b`).test(root.text)
    );
  });
}

/** Whether loading the association ahead would answer a step's statement, with the same rows. */
export function isAnsweredByPreload(step: StepFacts, leg: LegFacts, workspace: Workspace): boolean {
  if (bypassOf(step, leg, workspace) || step.built?.flags.includes('streamed')) return false;
  if (!leg.many) return step.lost.length === 0 && !isOwnQuery(step, leg, workspace);
  const { outputs, limited, locks } = step.clauses;
  const after =
    readingOf(step, leg, workspace)
      ?.after.map(({ name }) => name)
      .join() ?? inTemplate(step, leg, workspace);
  const columns = Object.keys(workspace.models.find(({ name }) => name === leg.target.type)?.fields ?? {});
  if (limited || locks || !columns.every((it) => outputs.includes(it))) return false;
  // Any conditions and order are then those of the model's manager, which a prefetch uses too.
  if (after === 'all') return true;
  return step.lost.length === 0 && leg.order.length === 0 && !isOwnQuery(step, leg, workspace);
}
