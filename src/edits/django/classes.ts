// Hints for a queryset that Django builds itself, as the app's ModelAdmin or generic view says.
import type { StepFacts } from '../../cures/facts.js';
import type { Loop, Workspace } from '../editor.js';
import { aroundFrame, basesOf, type Found, nameOf, ownNodes, subclassesOf, valuesOf } from '../python.js';
import type { Change } from '../source-file.js';
import type { SyntaxNode } from '../syntax.js';
import { classNameOf } from './reading.js';

const isAdmin = (definition: SyntaxNode) => basesOf(definition).some((base) => /Admin$/.test(base));

const hasOwnQueryset = (definition: SyntaxNode) =>
  valuesOf('queryset', definition).length > 0 ||
  ownNodes(definition, 'function_definition').some((it) => nameOf(it) === 'get_queryset');

const listed = (value: SyntaxNode | undefined) =>
  value?.type === 'list' || value?.type === 'tuple' ? value.children : undefined;

/** Places in one class add to the same list. */
function addMember(
  { file, node }: Found,
  after: SyntaxNode,
  lines: readonly string[],
  items: readonly string[],
  close: string,
) {
  const indent = file.indentOf(after.line);
  const open = lines.map((line) => (line ? `\n${indent}${line}` : '\n')).join('');
  const end = file.indexOf(after.endLine, file.lineText(after.endLine).length + 1);
  const quoted = items.map((it) => file.quote + it + file.quote);
  return after.line === node.line ? undefined : [file.insertList(end, open, quoted, close)];
}

function listSelectRelated(admin: Found, root: StepFacts, lookups: readonly string[]): Change[] | undefined {
  const { file, node } = admin;
  const [given, again] = valuesOf('list_select_related', node);
  if (given) {
    const last = again ? undefined : listed(given)?.at(-1);
    return (
      last && [
        file.insertList(
          last.end,
          ', ',
          lookups.map((it) => file.quote + it + file.quote),
          '',
        ),
      ]
    );
  }
  // A list would take the place of a base class's, and of the joins that the admin makes for the keys in list_display.
  if (basesOf(node).some((base) => !/^(?:admin\.)?ModelAdmin$/.test(base)) || root.clauses.tables.length > 1)
    return undefined;
  const members = node.field('body')?.children ?? [];
  const after = members.find(({ text }) => /^list_display\b/.test(text));
  return after && addMember(admin, after, ['list_select_related = ['], lookups, ']');
}

/** Always a prefetch: all places in the class then share one method, and the admin still makes its own joins. */
function getQueryset(owner: Found, parameters: readonly string[], lookups: readonly string[]) {
  const last = owner.node.field('body')?.children.at(-1);
  const lines = [
    '',
    `def get_queryset(${['self', ...parameters].join(', ')}):`,
    `${owner.file.indentUnit}return super().get_queryset(${parameters.join(', ')}).prefetch_related(`,
  ];
  return last && !hasOwnQueryset(owner.node) ? addMember(owner, last, lines, lookups, ')') : undefined;
}

export function inClass(loop: Loop, root: StepFacts, method: string, lookups: readonly string[], workspace: Workspace) {
  const { project } = workspace;
  const classesOf = ({ frames }: StepFacts) =>
    frames.flatMap((it) => aroundFrame(project, it, 'class_definition') ?? []);
  if (root.built?.through || !root.entity) return undefined;
  const model = classNameOf(root.entity);
  const isOnlyFor = ({ node }: Found) =>
    subclassesOf(project, node).length === 0 && !/\.iterator\(\s*\)/.test(node.text);

  const admin = classesOf(loop.steps.at(-1) as StepFacts).find(({ node }) => isAdmin(node));
  if (admin && isOnlyFor(admin)) {
    const registration = new RegExp(`register\\(\\s*(?:\\w+\\.)?${model}\\s*(?:,\\s*${nameOf(admin.node)}\\s*)?\\)`);
    const decorators = admin.node.parent?.type === 'decorated_definition' ? admin.node.parent.text : admin.file.text;
    if (!registration.test(decorators) || root.frames.some((it) => it.file === admin.file.path)) return undefined;
    return method === 'select_related'
      ? listSelectRelated(admin, root, lookups)
      : getQueryset(admin, ['request'], lookups);
  }
  const view = classesOf(root).find(({ node }) =>
    basesOf(node).some((base) => /(?:List|Filter|Archive\w*)View$/.test(base)),
  );
  const [named] = view ? valuesOf('model', view.node) : [];
  const isFor = named && named.text.split('.').at(-1) === model;
  return view && isFor && isOnlyFor(view) && method === 'prefetch_related' ? getQueryset(view, [], lookups) : undefined;
}
