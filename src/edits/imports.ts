// Adds an import to a file. Each function gives no change if the import is there, and undefined if the name is taken.
import type { Change, SourceFile } from './source-file.js';
import type { SyntaxNode } from './syntax.js';

const addLine = (file: SourceFile, after: SyntaxNode | undefined, lines: readonly string[], first = 1): Change[] => [
  { ...file.insertLines(after ? after.endLine + 1 : first, lines, ''), stacks: true },
];

const mentions = (root: SyntaxNode, name: string, ...types: string[]) =>
  root.all(...types).some(({ text, role }) => text === name && role !== 'attribute');

/** `from module import name`, below the imports that the file begins with. */
export function importPython(file: SourceFile, module: string, name: string): Change[] | undefined {
  const { root } = file;
  if (!root) return undefined;
  const importsIt = (node: SyntaxNode) =>
    node.type === 'import_from_statement' &&
    node.field('module_name')?.text === module &&
    node.children.some(({ role, text }) => role === 'name' && text === name);
  if (root.children.some(importsIt)) return [];
  if (mentions(root, name, 'identifier')) return undefined;
  const isImport = ({ type }: SyntaxNode) => type.includes('import_');
  const isDocstring = (node: SyntaxNode, at: number) => at === 0 && node.children[0]?.type === 'string';
  const end = root.children.findIndex((node, at) => !isImport(node) && !isDocstring(node, at));
  const head = end < 0 ? root.children : root.children.slice(0, end);
  // Beside the package's other imports, a sorter is likely to leave it.
  const kin = head.findLast((node) => node.field('module_name')?.text.split('.')[0] === module.split('.')[0]);
  const before = head.findLast(
    (node) => (node.field('module_name')?.text ?? '~') <= module && node.line <= (kin?.line ?? 0),
  );
  const after = before?.field('module_name')?.text.startsWith('.') ? kin : (before ?? kin ?? head.at(-1));
  const index = file.indexOf(after ? after.endLine + 1 : (root.children[0]?.line ?? 1), 1);
  const lacksEnd = index > 0 && file.text[index - 1] !== '\n';
  return [file.insertList(index, `${lacksEnd ? '\n' : ''}from ${module} import `, [name], '\n')];
}

/** `import a.b.Name;` */
export function importJava(file: SourceFile, qualified: string): Change[] | undefined {
  const { root } = file;
  if (!root) return undefined;
  const imports = root.children.filter(({ type }) => type === 'import_declaration');
  const nameOf = (node: SyntaxNode) => node.text.replace(/^import\s+|\s*;$/g, '');
  const names = imports.map(nameOf);
  const simple = qualified.slice(qualified.lastIndexOf('.') + 1);
  if (names.includes(qualified)) return [];
  if (names.some((name) => name.endsWith(`.${simple}`))) return undefined;
  if (names.includes(qualified.replace(/\w+$/, '*'))) return [];
  if (mentions(root, simple, 'identifier', 'type_identifier')) return undefined;
  const after = imports.findLast((node) => nameOf(node) < qualified && !nameOf(node).startsWith('static '));
  if (imports.length > 0) return addLine(file, after, [`import ${qualified};`], imports[0]?.line);
  const header = root.children.find(({ type }) => type === 'package_declaration');
  return addLine(file, header, [...(header ? [''] : []), `import ${qualified};`]);
}

/** `import { name } from 'module'`, or the same with `require` in a file that has no `import`. */
export function importJavaScript(file: SourceFile, module: string, name: string): Change[] | undefined {
  const { root, quote } = file;
  if (!root) return undefined;
  const imports = root.children.filter(({ type }) => type === 'import_statement');
  const requires = root.children.filter(({ text }) => /^(?:const|let|var)\s[^=]+=\s*require\(/.test(text));
  const importsIt = (node: SyntaxNode) =>
    node.all('string')[0]?.text.slice(1, -1) === module &&
    !/^import\s+type\s/.test(node.text) &&
    node.all('import_specifier', 'shorthand_property_identifier_pattern').some(({ text }) => text === name);
  if ([...imports, ...requires].some(importsIt)) return [];
  const after = imports.at(-1) ?? requires.at(-1);
  const bindings = ['identifier', 'type_identifier', 'shorthand_property_identifier_pattern'];
  // With neither, nothing tells which kind of module the file is.
  if (!after || mentions(root, name, ...bindings)) return undefined;
  const from = quote + module + quote;
  const line = imports.length > 0 ? `import { ${name} } from ${from}` : `const { ${name} } = require(${from})`;
  return addLine(file, after, [line + (after.text.endsWith(';') ? ';' : '')]);
}
