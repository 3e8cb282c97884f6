// Finds the loops, functions and test titles in one of the app's source files. This file is bundled apart, with its
// parser, and is loaded only when a process first needs it.
import { type ParserPlugin, parse } from '@babel/parser';
import type { CallExpression, Node } from '@babel/types';

export interface Region {
  /** An `iterated` function is an iterator's callback, and an `entry` is one that the file's top level calls. */
  readonly kind: 'loop' | 'function' | 'iterated' | 'entry';
  readonly name?: string | undefined;
  readonly start: number;
  readonly end: number;
}

export interface Title {
  readonly ofSuite: boolean;
  /** As it is written, with a placeholder for each parameter. */
  readonly template: string;
  /** The text around the parameters. A title without any has one part. */
  readonly parts: readonly string[];
}

export interface Outline {
  /** Each comes after the regions that contain it. */
  readonly regions: readonly Region[];
  readonly titles: readonly Title[];
  readonly lineStarts: readonly number[];
}

const PLACEHOLDER = /%[a-zA-Z#$]|\$[$\w.#]+/;
const TEST = /^[fx]?(test|it|specify)$/;
const SUITE = /^[fx]?(describe|suite|context)$/;

const isFunction = (node: Node): boolean => 'params' in node && 'body' in node;

function* childrenOf(node: Node): Generator<Node> {
  for (const value of Object.values(node)) {
    for (const child of Array.isArray(value) ? value : [value]) if (typeof child?.type === 'string') yield child;
  }
}

/** The names in a callee: `test.skip.each(rows)` gives `test`, `skip` and `each`. */
function namesIn(node: Node): string[] {
  if (node.type === 'Identifier') return [node.name];
  if ('computed' in node && 'object' in node)
    return [...namesIn(node.object), ...(node.computed ? [] : namesIn(node.property))];
  if ('callee' in node) return namesIn(node.callee);
  return node.type === 'TaggedTemplateExpression' ? namesIn(node.tag) : [];
}

/** The part of a node that runs, or is waited for, once for each item. */
function repeatedPart(node: Node): readonly [from: Node, to: Node] | undefined {
  if (node.type === 'ForOfStatement' || node.type === 'ForInStatement') return [node.body, node];
  if (node.type === 'ForStatement') return [node.test ?? node.body, node];
  if (node.type === 'WhileStatement' || node.type === 'DoWhileStatement') return [node, node];
  if (node.type !== 'AwaitExpression' || node.argument.type !== 'CallExpression') return undefined;
  const [list] = node.argument.arguments;
  const awaitsAll = /^Promise\.all(Settled)?$/.test(namesIn(node.argument.callee).join('.'));
  // The callbacks of `Promise.all(ids.map(…))` may have returned by then, so that only the `await` is on the stack.
  const isFixed = list?.type === 'ArrayExpression' && list.elements.every((item) => item?.type !== 'SpreadElement');
  return awaitsAll && !isFixed ? [node, node] : undefined;
}

/** Splits a string expression at the values that go into it. */
function piecesOf(node: Node): (string | Node)[] {
  if (node.type === 'StringLiteral') return [node.value];
  if (node.type === 'BinaryExpression' && node.operator === '+') return [node.left, node.right].flatMap(piecesOf);
  if (node.type !== 'TemplateLiteral') return [node];
  return node.quasis.flatMap(({ value }, at) => [value.cooked ?? '', ...node.expressions.slice(at, at + 1)]);
}

function titleOf({ callee, arguments: [title, body] }: CallExpression, inLoop: boolean): Title | undefined {
  const names = namesIn(callee);
  const ofSuite = names.some((name) => SUITE.test(name));
  const hasTable = names.includes('each') || names.includes('for');
  if (!title || !body || !(ofSuite || hasTable || names.some((name) => TEST.test(name)))) return undefined;
  const pieces = piecesOf(title);
  // `describe(Shop.name, …)`, or a helper that hands on its caller's title, has no parameter.
  if (pieces.length === 1 && typeof pieces[0] !== 'string' && !inLoop && !hasTable) return undefined;
  const texts = pieces.map((piece) => (typeof piece === 'string' ? piece : '\0')).join('');
  const shown = pieces.map((piece) => (typeof piece === 'string' ? piece : `\${${namesIn(piece).join('.')}}`));
  const parts = texts.split('\0').flatMap((text) => (hasTable ? text.split(PLACEHOLDER) : text));
  return { ofSuite, template: shown.join(''), parts };
}

/** `iterators` matches the names of functions that call their callback for each item. */
export function outline(file: string, text: string, iterators: RegExp): Outline {
  const syntax: ParserPlugin[] = /\.[cm]?ts$/.test(file) ? ['typescript'] : ['typescript', 'jsx'];
  const { program } = parse(text, {
    sourceType: 'unambiguous',
    errorRecovery: true,
    attachComment: false,
    allowAwaitOutsideFunction: true,
    plugins: [...syntax, 'decorators-legacy', 'decoratorAutoAccessors'],
  });
  const regions: Region[] = [];
  const titles: Title[] = [];
  const iterated = new Set<Node>();
  const calledAtTop = new Set<Node | string>();
  const functions: { node: Node; name: string | undefined }[] = [];

  function readCall(call: CallExpression, atTop: boolean, inLoop: boolean): void {
    if (atTop) calledAtTop.add(call.callee.type === 'Identifier' ? call.callee.name : call.callee);
    if (iterators.test(namesIn(call.callee).at(-1) ?? '') && call.callee.type !== 'CallExpression') {
      for (const argument of call.arguments) iterated.add(argument);
    }
    const title = titleOf(call, inLoop);
    if (title) titles.push(title);
  }

  function visit(node: Node, parent: Node, atTop: boolean, inLoop: boolean): void {
    const repeated = repeatedPart(node);
    if (repeated) regions.push({ kind: 'loop', start: repeated[0].start ?? 0, end: repeated[1].end ?? 0 });
    if (/^(Optional)?CallExpression$/.test(node.type)) readCall(node as CallExpression, atTop, inLoop);
    const id =
      ('id' in node && node.id) ||
      ('key' in node && node.key) ||
      (parent.type === 'VariableDeclarator' && parent.id) ||
      ('key' in parent && parent.key);
    if (isFunction(node)) functions.push({ node, name: id ? namesIn(id)[0] : undefined });
    for (const child of childrenOf(node)) {
      visit(child, node, atTop && !isFunction(node), inLoop || repeated !== undefined || iterated.has(node));
    }
  }
  visit(program, program, true, false);

  for (const { node, name } of functions) {
    const isEntry = calledAtTop.has(node) || calledAtTop.has(name ?? '');
    const kind = iterated.has(node) ? 'iterated' : isEntry ? 'entry' : 'function';
    regions.push({ kind, name, start: node.start ?? 0, end: node.end ?? 0 });
  }
  regions.sort((one, other) => one.start - other.start || other.end - one.end);
  const lineStarts = [0, ...Array.from(text.matchAll(/\r\n?|[\n\u2028\u2029]/g), (end) => end.index + end[0].length)];
  return { regions, titles, lineStarts };
}
