// The PHP of a project: its files as trees, and its classes by name.
import { memoised } from '../../executions/lists.js';
import { isTestFile } from '../../executions/origin.js';
import type { Project } from '../project.js';
import type { SourceFile } from '../source-file.js';
import { parse, type SyntaxNode } from '../syntax.js';
import { bladeAsPhp, isBlade } from './blade.js';
import { METHOD_CALLS, nameOf } from './expressions.js';

const CLASSES = ['class_declaration', 'trait_declaration'];

/** Laravel and Symfony write compiled templates, proxies and containers into these folders. */
const GENERATED = /(?:^|\/)(?:storage|bootstrap\/cache|var\/cache)\//;

/** Parsing takes time, and under `serve` it is the relay's. */
const MAX_PARSED = 60;

export const classAround = (node: SyntaxNode): SyntaxNode | undefined => node.closest(...CLASSES);

export const shortNameOf = (fullName: string): string => fullName.slice(fullName.lastIndexOf('\\') + 1);

const rootOf = (node: SyntaxNode) => node.closest('program') ?? node;

function namespaceOf(node: SyntaxNode): string {
  const definitions = rootOf(node).children.filter(({ type }) => type === 'namespace_definition');
  const name = definitions.findLast(({ start }) => start <= node.start)?.field('name');
  return name ? `${name.text}\\` : '';
}

export const fullNameOf = (declaration: SyntaxNode): string => namespaceOf(declaration) + nameOf(declaration);

/** By the name that each is used under. */
const importsIn = memoised((root: SyntaxNode) => {
  const imports = root.all('namespace_use_clause').map((clause) => {
    const group = clause.parent?.type === 'namespace_use_group' ? clause.parent.parent?.children[0] : undefined;
    const name = [group?.text, clause.children[0]?.text].filter(Boolean).join('\\').replace(/^\\/, '');
    return [clause.field('alias')?.text ?? shortNameOf(name), name] as const;
  });
  return new Map(imports);
});

/** The full name that a class's name stands for where it is written. */
export function resolved(name: SyntaxNode | undefined): string | undefined {
  if (!name) return undefined;
  if (name.text === 'self' || name.text === 'static') {
    const around = classAround(name);
    return around && fullNameOf(around);
  }
  if (name.type !== 'name' && name.type !== 'qualified_name') return undefined;
  const [first = '', ...rest] = name.text.split('\\');
  if (first === '') return rest.join('\\');
  return [importsIn(rootOf(name)).get(first) ?? namespaceOf(name) + first, ...rest].join('\\');
}

/** The class that `Post::class` or `'App\Post'` names. */
export function classNamedBy(node: SyntaxNode | undefined): string | undefined {
  if (node?.type === 'class_constant_access_expression' && node.text.endsWith('::class'))
    return resolved(node.children[0]);
  return /^(["'])\\*([\w\\]+)\1$/.exec(node?.text ?? '')?.[2]?.replaceAll('\\\\', '\\');
}

const baseOf = (declaration: SyntaxNode) =>
  resolved(declaration.children.find(({ type }) => type === 'base_clause')?.children[0]);

const membersOf = (declaration: SyntaxNode, type: string) =>
  declaration.field('body')?.children.filter((it) => it.type === type) ?? [];

export class Codebase {
  private readonly trees = new Map<string, SyntaxNode | undefined>();
  private readonly files = new Map<SyntaxNode, SourceFile>();
  private readonly searches = new Map<string, SyntaxNode[] | undefined>();
  private readonly classes = new Map<string, SyntaxNode | undefined>();

  constructor(readonly project: Project) {}

  /** A Blade template's is that of its PHP. Undefined for a file that is not the project's own, or does not parse. */
  tree(path: string | undefined): SyntaxNode | undefined {
    if (!path?.endsWith('.php') || GENERATED.test(path)) return undefined;
    if (!this.trees.has(path)) {
      const file = this.project.read(path);
      const root = file && (isBlade(path) ? parse(bladeAsPhp(file.text), 'php') : file.root);
      this.trees.set(path, root);
      if (file && root) this.files.set(root, file);
    }
    return this.trees.get(path);
  }

  fileOf(node: SyntaxNode): SourceFile {
    return this.files.get(rootOf(node)) as SourceFile;
  }

  /** As `file:line`. */
  placeOf(node: SyntaxNode): string {
    return `${this.fileOf(node).path}:${node.line}`;
  }

  /** The files, other than tests, whose text matches. Undefined if they are too many, or one does not parse. */
  search(text: RegExp): SyntaxNode[] | undefined {
    if (!this.searches.has(text.source)) this.searches.set(text.source, this.matching(text));
    return this.searches.get(text.source);
  }

  private matching(text: RegExp): SyntaxNode[] | undefined {
    const files = this.project.search(/\.php$/, text).filter(({ path }) => !isTestFile(path) && !GENERATED.test(path));
    if (files.length > MAX_PARSED) return undefined;
    const trees = files.flatMap(({ path }) => this.tree(path) ?? []);
    return trees.length === files.length ? trees : undefined;
  }

  /** The calls of any method or function that has this name. */
  callsOf(name: string): SyntaxNode[] | undefined {
    return this.search(new RegExp(`(?<!function\\s+)\\b${wordOf(name)}\\s*\\(`))
      ?.flatMap((root) => root.all(...METHOD_CALLS, 'function_call_expression'))
      .filter((it) => nameOf(it) === name);
  }

  declarationsOf(name: string, type: 'method_declaration' | 'function_definition'): SyntaxNode[] {
    const trees = this.search(new RegExp(`\\bfunction\\s+${wordOf(name)}\\s*\\(`)) ?? [];
    return trees.flatMap((root) => root.all(type)).filter((it) => nameOf(it) === name);
  }

  classNamed(fullName: string | undefined): SyntaxNode | undefined {
    if (fullName === undefined) return undefined;
    if (!this.classes.has(fullName)) {
      const files = this.project.search(
        /\.php$/,
        new RegExp(`\\b(?:class|trait)\\s+${wordOf(shortNameOf(fullName))}\\b`),
      );
      const all = files.slice(0, MAX_PARSED).flatMap(({ path }) => this.tree(path)?.all(...CLASSES) ?? []);
      const [only, other] = all.filter((it) => fullNameOf(it) === fullName);
      this.classes.set(fullName, other ? undefined : only);
    }
    return this.classes.get(fullName);
  }

  /** A class, its traits and its parents, as far as the project has them, in the order in which a member is looked up. */
  lineage(fullName: string | undefined): SyntaxNode[] {
    const found = new Set<SyntaxNode>();
    const add = (name: string | undefined) => {
      const declaration = this.classNamed(name);
      if (!declaration || found.has(declaration)) return;
      found.add(declaration);
      for (const trait of membersOf(declaration, 'use_declaration').flatMap((it) => it.children)) add(resolved(trait));
      add(baseOf(declaration));
    };
    add(fullName);
    return [...found];
  }

  /** The first of its ancestors that the project does not have, such as the framework's class. */
  outsideBase(fullName: string | undefined): string | undefined {
    return this.lineage(fullName)
      .map(baseOf)
      .find((it) => it !== undefined && !this.classNamed(it));
  }

  methodsOf(fullName: string | undefined): SyntaxNode[] {
    return this.lineage(fullName).flatMap((it) => membersOf(it, 'method_declaration'));
  }

  method(fullName: string | undefined, name: string): SyntaxNode | undefined {
    return this.methodsOf(fullName).find((it) => nameOf(it).toLowerCase() === name.toLowerCase());
  }

  /** A `property_element`. `name` has no `$`. */
  property(fullName: string | undefined, name: string): SyntaxNode | undefined {
    return this.lineage(fullName)
      .flatMap((it) => membersOf(it, 'property_declaration'))
      .flatMap((it) => it.all('property_element'))
      .find((it) => it.field('name')?.text === `$${name}`);
  }
}

/** A name as part of a regular expression. */
export const wordOf = (name: string): string => name.replace(/\W/g, '.');

export const codebaseOf = memoised((project: Project) => new Codebase(project));
