// Reads what a query loads eagerly already, and adds to that without replacing any of it.
import type { Names } from '../hints.js';
import {
  argumentsOf,
  elementsOf,
  hasNamedArguments,
  isClosure,
  METHOD_CALLS,
  nameOf,
  stringOf,
} from '../php/expressions.js';
import type { Change, SourceFile } from '../source-file.js';
import type { SyntaxNode } from '../syntax.js';
import type { App } from './relations.js';

export interface EagerLoad {
  /** Undefined where a variable gives the path. */
  readonly names: Names | undefined;
  /** True if a closure or a list of columns narrows it. A later `with` that leads through it would undo that. */
  readonly constrained: boolean;
  /** The call that asks for it, or the model's `$with`. */
  readonly node: SyntaxNode;
}

function loadOf(path: SyntaxNode | undefined, hasClosure: boolean, node: SyntaxNode): EagerLoad {
  const [names, columns] = stringOf(path)?.split(':') ?? [];
  return { names: names?.split('.'), constrained: hasClosure || columns !== undefined, node };
}

function loadsInList(list: SyntaxNode | undefined, node: SyntaxNode): EagerLoad[] | undefined {
  return elementsOf(list)?.map(({ key, value }) => loadOf(key ?? value, key !== undefined, node));
}

/** For a call of `with` or `load`. */
export function loadsOfCall(call: SyntaxNode): EagerLoad[] {
  const args = argumentsOf(call);
  const isNarrowed = isClosure(args[1]) || nameOf(call) === 'withWhereHas';
  return (
    loadsInList(args[0], call) ??
    (isNarrowed ? [loadOf(args[0], true, call)] : args.map((it) => loadOf(it, false, call)))
  );
}

export function loadsOfQuery(model: string, calls: readonly SyntaxNode[], { code }: App): EagerLoad[] {
  const always = code.property(model, 'with');
  const withClosures = calls.flatMap((call) =>
    /^(?:when|unless|tap)$/.test(nameOf(call)) ? argumentsOf(call).flatMap((it) => it.all(...METHOD_CALLS)) : call,
  );
  return [
    ...((always && loadsInList(always.field('default_value'), always)) ?? []),
    ...[...new Set(withClosures)].filter((it) => /^with(?:Only|WhereHas)?$/.test(nameOf(it))).flatMap(loadsOfCall),
  ];
}

export const startsWith = (path: Names | undefined, start: Names | undefined): boolean =>
  start?.every((name, at) => path?.[at] === name) ?? false;

export const spelt = (paths: readonly Names[]): string[] => paths.map((names) => `'${names.join('.')}'`);

/** More paths for a call of `with` or `load`. Undefined if its arguments are no plain list. */
export function extend(call: SyntaxNode, paths: readonly Names[], file: SourceFile): Change | undefined {
  const args = argumentsOf(call);
  const elements = args.length === 1 && elementsOf(args[0]) ? args[0]?.children : undefined;
  const last = elements?.at(-1) ?? (args.every((it) => stringOf(it) !== undefined) ? args.at(-1) : undefined);
  if (!last || hasNamedArguments(call) || nameOf(call) === 'withWhereHas') return undefined;
  const startsLine =
    last.line > (call.field('name')?.line ?? 0) &&
    file
      .lineText(last.line)
      .trim()
      .startsWith(last.text.split(/\r?\n/)[0] ?? '');
  return file.insertList(last.end, startsLine ? `,\n${file.indentOf(last.line)}` : ', ', spelt(paths), '');
}
