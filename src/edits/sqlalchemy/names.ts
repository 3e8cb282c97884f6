// Spells classes and loaders as a file can reach them, and collects the imports that this takes.
import { posix } from 'node:path';
import type { Model } from '../../executions/models.js';
import type { Workspace } from '../editor.js';
import { importPython } from '../imports.js';
import { type Found, functionAround, nameOf } from '../python.js';
import type { Change } from '../source-file.js';
import type { SyntaxNode } from '../syntax.js';

export class Names {
  /** Undefined once a name could not be had. */
  imports: Change[] | undefined = [];
  /** The statements that are sure to have run before the spot. An import under `if TYPE_CHECKING` is not one. */
  private readonly statements: readonly SyntaxNode[];

  constructor(
    private readonly spot: Found,
    private readonly workspace: Workspace,
  ) {
    const local = functionAround(spot.node)?.field('body')?.children ?? [];
    this.statements = [...(spot.file.root?.children ?? []), ...local.filter(({ end }) => end < spot.node.start)];
  }

  loader(name: string): string {
    if (this.importOf(name)) return name;
    // Such as `db.joinedload` or `orm.joinedload`.
    const qualified = new RegExp(`\\b((?:\\w+\\.)*(?:db|orm))\\.(?:${name}|joinedload|selectinload)\\(`);
    const module = qualified.exec(functionAround(this.spot.node)?.text ?? '')?.[1];
    return module ? `${module}.${name}` : this.imported('sqlalchemy.orm', name);
  }

  model({ name, file }: Model): string {
    const isDefinition = (it: SyntaxNode) => nameOf(it.field('definition') ?? it) === name && !/import/.test(it.type);
    if (this.importOf(name) || this.statements.some(isDefinition)) return name;
    const { models, project } = this.workspace;
    const neighbours = models.filter((it) => file !== undefined && it.file === file).map((it) => it.name);
    const stem = posix.basename(file ?? '', '.py');
    const exported = project.read(posix.join(posix.dirname(file ?? ''), '__init__.py'))?.text.split(/\W+/);
    const hasIt = (module: string) => module.split('.').at(-1) === stem || exported?.includes(name);
    const module = (functionAround(this.spot.node) ?? this.spot.node)
      .all('attribute')
      .filter((it) => neighbours.includes(it.field('attribute')?.text ?? ''))
      .map((it) => it.field('object')?.text ?? '')
      .find((it) => it !== 'self');
    if (module) return `${module}.${name}`;
    const source = neighbours.map((it) => this.importOf(it)?.field('module_name')?.text).find((it) => it && hasIt(it));
    return this.imported(source, name);
  }

  private importOf(name: string): SyntaxNode | undefined {
    return this.statements.find(
      ({ type, children }) =>
        type === 'import_from_statement' && children.some(({ role, text }) => role === 'name' && text === name),
    );
  }

  private imported(module: string | undefined, name: string): string {
    const changes = module === undefined ? undefined : importPython(this.spot.file, module, name);
    this.imports = changes && this.imports && [...this.imports, ...changes];
    return name;
  }
}
