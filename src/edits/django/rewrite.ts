// For a loop that asks more of an association than its rows: moves its query to the parent's, as a subquery or a Prefetch.
import type { LegFacts, StepFacts } from '../../cures/facts.js';
import type { Answer, Loop, Proposal, Workspace } from '../editor.js';
import { importPython } from '../imports.js';
import { calleeOf, chainOf, functionAround, isParameter, type Link, stringOf, valuesOf } from '../python.js';
import type { Change, SourceFile } from '../source-file.js';
import type { SyntaxNode } from '../syntax.js';
import { associationOf } from './doubts.js';
import { classNameOf, type Reading, readingOf } from './reading.js';
import { spotOf } from './spot.js';

const NARROWING = ['all', 'filter', 'exclude', 'order_by', 'select_related'];

interface Rewrite {
  readonly title: string;
  /** A call on the parent's queryset, and the names from Django that it uses. */
  readonly method: string;
  readonly argument: string;
  readonly imports: readonly string[];
  /** The loop's expression, and what stands in its place. */
  readonly replaced: SyntaxNode;
  readonly text: string;
  readonly caution: string;
}

interface Case {
  readonly reading: Reading;
  readonly leg: LegFacts;
  readonly step: StepFacts;
  /** The calls that narrow the rows, and the links after those. */
  readonly narrowing: readonly Link[];
  readonly rest: readonly Link[];
  /** The target's manager with those calls. */
  rows(...first: string[]): string;
  quoted(text: string): string;
}

/** Whether a call's arguments are the same in every round: literals, constants, and the function's own parameters. */
function isConstant({ args = [] }: Link): boolean {
  const names = args
    .flatMap((it) => it.all('identifier'))
    .filter(({ role }) => role !== 'name' && role !== 'attribute');
  return names.every((name) => {
    const scope = functionAround(name);
    const isGiven = scope && isParameter(name.text, scope) && valuesOf(name.text, scope).length === 0;
    return /^[A-Z]/.test(name.text) || isGiven;
  });
}

const indented = (code: string, indent: string) => code.replace(/^/gm, indent);

/** A call with its arguments on lines of their own. */
const called = (callee: string, code: string, { indentUnit }: SourceFile) =>
  `${callee}(\n${indented(code, indentUnit)}\n)`;

/** The aggregate of `.aggregate(total=Sum("x"))["total"]`. */
function aggregateOf([call, index]: readonly Link[]) {
  const [argument, other] = call?.name === 'aggregate' ? (call.args ?? []) : [];
  const key = index?.name === '[]' ? stringOf(index.node.field('subscript') ?? index.node) : undefined;
  const value = argument?.type === 'keyword_argument' ? argument.field('value') : argument;
  if (!call || !index || !key || other || value?.type !== 'call' || !isConstant(call) || /\bdefault=/.test(value.text))
    return undefined;
  return {
    label: key.replaceAll('__', '_'),
    value: value.text,
    counts: calleeOf(value) === 'Count',
    replaced: index.node,
  };
}

function asSubquery({ reading, leg, narrowing, rest, rows, quoted }: Case, workspace: Workspace): Rewrite | undefined {
  const own = associationOf(leg, workspace);
  const back = workspace.models
    .find(({ name }) => name === leg.target.type)
    ?.associations.filter(({ target, through, columns }) =>
      own?.through
        ? through?.table === own.through.table && `${through.columns}` === `${own.through.targetColumns}`
        : target === (leg.declaredBy ?? leg.owner.type) && !through && `${columns}` === `${own?.targetColumns}`,
    )[0];
  const [last] = rest;
  if (!back || !last || own?.typeColumn) return undefined;
  const name = back.queryName ?? back.name;
  const key = workspace.models.find((it) => it.name === (leg.declaredBy ?? leg.owner.type))?.fields[
    own?.columns[0] ?? ''
  ];
  const matching = rows(`.filter(${name}=OuterRef(${quoted(key === 'id' ? 'pk' : (key ?? 'pk'))}))`);
  const condition = narrowing
    .find((it) => it.name === 'filter')
    ?.args?.[0]?.field('name')
    ?.text.split('__')[0];
  const subject = [condition, leg.name].filter(Boolean).join('_');
  const annotating = (label: string, value: string, imports: string[], replaced: SyntaxNode): Rewrite => ({
    ...{ title: 'Annotate with a subquery, which no join can multiply', method: 'annotate', replaced },
    argument: `${label}=${value}`,
    imports: ['OuterRef', ...imports],
    text: `${reading.association.receiver.text}.${label}`,
    caution: "The figure is then read with the parent's row, and no longer in the loop.",
  });
  if (last.name === 'exists') return annotating(`has_${subject}`, `Exists(${matching})`, ['Exists'], last.node);
  const count = { label: 'count', value: `Count(${quoted('pk')})`, counts: true, replaced: last.node };
  const figure = last.name === 'count' ? count : aggregateOf(rest);
  if (!figure) return undefined;
  const { label, value, counts, replaced } = figure;
  const calls = [
    '.order_by()',
    `.values(${quoted(name)})`,
    `.annotate(figure=${value})`,
    `.values(${quoted('figure')})`,
  ];
  const subquery = called('Subquery', [matching, ...calls].join('\n'), reading.file);
  const imports = ['Subquery', ...(counts ? ['Coalesce'] : []), ...(figure === count ? ['Count'] : [])];
  // A parent with no rows has no group, and so would get None.
  return annotating(
    `${subject}_${label}`,
    counts ? called('Coalesce', `${subquery},\n0,`, reading.file) : subquery,
    imports,
    replaced,
  );
}

function asPrefetch({ reading, leg, step, narrowing, rest, rows, quoted }: Case): Rewrite | undefined {
  const [last] = rest;
  const isFirst = last?.name === 'first';
  const replaced = (isFirst ? last : narrowing.at(-1))?.node;
  if (!replaced || (last && !isFirst) || (!isFirst && narrowing.every(({ name }) => name === 'all'))) return undefined;
  const has = (method: string) => narrowing.some(({ name }) => name === method);
  // first() sorts by the primary key where nothing else gives an order.
  const byKey =
    isFirst &&
    !has('order_by') &&
    step.clauses.order.length === 1 &&
    !leg.target.order &&
    step.clauses.order[0]?.column === 'id';
  const attribute = `${has('filter') || has('exclude') ? 'filtered' : 'ordered'}_${leg.name}`;
  const queryset = rows() + (byKey ? `.order_by(${quoted('pk')})` : narrowing.length > 0 ? '' : '.all()');
  const list = `${reading.association.receiver.text}.${attribute}`;
  return {
    ...{ title: "A Prefetch with the loop's conditions and order", method: 'prefetch_related', replaced },
    argument: `Prefetch(${quoted(leg.name)}, ${queryset}, to_attr=${quoted(attribute)})`,
    imports: ['Prefetch'],
    text: isFirst ? `next(iter(${list}), None)` : list,
    caution: isFirst ? 'It loads all of these rows, to read the first.' : `${attribute} is a list, and no queryset.`,
  };
}

const moduleOf = (name: string) => (name === 'Coalesce' ? 'django.db.models.functions' : 'django.db.models');

const inOrder = (names: readonly string[]) =>
  names.toSorted((a, b) => (`${moduleOf(a)} ${a}` < `${moduleOf(b)} ${b}` ? -1 : 1));

function importModel(file: SourceFile, { target }: LegFacts): Change[] | undefined {
  const name = classNameOf(target);
  const binds = (it: SyntaxNode) =>
    /^(?:import_from_statement|class_definition)$/.test(it.type) &&
    it.children.some(({ role, text }) => role === 'name' && text === name);
  if (file.root?.children.some(binds)) return [];
  const [, module] = /^(?:src\/)?(\w[\w/]*?)(?:\/__init__)?\.py$/.exec(target.at?.file ?? '') ?? [];
  return module && target.at?.file !== file.path ? importPython(file, module.replaceAll('/', '.'), name) : undefined;
}

/** Only where one function has both the query and the loop, as any other caller's rows would lack the new attribute. */
function asEdit(rewrite: Rewrite, { reading, leg }: Case, root: StepFacts, workspace: Workspace): Proposal[] {
  const { file, association } = reading;
  const scope = functionAround(reading.node);
  const spot = spotOf(root, workspace, scope);
  if (!scope || !spot?.isLast || functionAround(spot.node) !== scope || root.built?.through) return [];
  if (root.built?.flags.some((flag) => flag === 'combined' || flag === 'streamed')) return [];
  const loop = scope
    .all('for_statement', 'for_in_clause')
    .find((it) => it.field('left')?.text === association.receiver.text);
  const source = loop?.field('right');
  const isFed = source && [source, ...valuesOf(chainOf(source).root.text, scope)].some((it) => it.contains(spot.node));
  const imports = [
    ...inOrder(rewrite.imports).map((name) => importPython(file, moduleOf(name), name)),
    importModel(file, leg),
  ];
  if (!isFed || imports.includes(undefined)) return [];
  const indent = file.indentOf(spot.node.endLine);
  const call = file.insertList(
    spot.node.end,
    `.${rewrite.method}(\n${indent}${file.indentUnit}`,
    [indented(rewrite.argument, indent + file.indentUnit).trimStart()],
    `\n${indent})`,
  );
  const changes = [call, file.replace(rewrite.replaced, rewrite.text), ...imports.flatMap((it) => it ?? [])];
  return [{ title: rewrite.title, safety: 'review', changes, caution: rewrite.caution }];
}

function managerOf({ target }: LegFacts, { project }: Workspace): string {
  const text = project.read(target.at?.file)?.root?.onLine(target.at?.line, 'class_definition').at(-1)?.text;
  const isPlain =
    text !== undefined && !/\b(?!objects\b)\w+\s*=.*(?:Manager|as_manager)\b|default_manager_name/.test(text);
  return `${classNameOf(target)}.${isPlain ? 'objects' : '_default_manager'}`;
}

export function moveToParent({ steps }: Loop, workspace: Workspace): Answer | undefined {
  const [root, step] = steps.slice(-2);
  const [leg, further] = step?.paths.flat() ?? [];
  const reading = step && leg?.many && !further && !leg.guessed ? readingOf(step, leg, workspace) : undefined;
  if (!root || !step || !leg || !reading) return undefined;
  const end = reading.after.findIndex(({ name }) => !NARROWING.includes(name));
  const narrowing = end < 0 ? reading.after : reading.after.slice(0, end);
  if (!narrowing.every(isConstant)) return undefined;
  const calls = narrowing
    .filter(({ name }) => name !== 'all')
    .map(({ name, args = [] }) => `.${name}(${args.map((it) => it.text).join(', ')})`);
  const it: Case = {
    ...{ reading, leg, step, narrowing },
    rest: reading.after.slice(narrowing.length),
    rows: (...first) => [managerOf(leg, workspace), ...first, ...calls].join(''),
    quoted: (text) => reading.file.quote + text + reading.file.quote,
  };
  const rewrite = asSubquery(it, workspace) ?? asPrefetch(it);
  if (!rewrite) return undefined;
  const proposals = asEdit(rewrite, it, root, workspace);
  const code = [
    ...inOrder(rewrite.imports).map((name) => `from ${moduleOf(name)} import ${name}`),
    '',
    `# where the ${classNameOf(leg.owner)} queryset is built`,
    called(`queryset = queryset.${rewrite.method}`, rewrite.argument, reading.file),
    `# in the loop, read ${rewrite.text}`,
  ].join('\n');
  const summary =
    rewrite.method === 'annotate'
      ? 'Compute the figure for all parents in their own query.'
      : "Load the rows of all parents at once, with the loop's conditions and order.";
  return {
    summary,
    proposals,
    options: proposals.length > 0 ? [] : [{ title: rewrite.title, language: 'python', code }],
  };
}
