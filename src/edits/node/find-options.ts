// Adds to the options of a query such as `findMany({ ... })`.
import type { Change, SourceFile } from '../source-file.js';
import type { SyntaxNode } from '../syntax.js';
import { type MethodCall, propertiesOf } from './javascript.js';

/** The option that lists the associations to load, such as `include: { author: true }`. */
export interface LoadingOption {
  readonly key: string;
  readonly kind: 'object' | 'array';
  readonly item: string;
}

/** Inserts after the last element of a literal, on a line of its own if that element has one. */
function append(file: SourceFile, literal: SyntaxNode, open: string, item: string, close: string): Change {
  const last = literal.children.at(-1);
  const padding = literal.type === 'object' ? ' ' : '';
  if (!last) return file.insertList(literal.start + 1, padding + open, [item], close + padding);
  const gap = last.line > literal.line ? `\n${file.indentOf(last.line)}` : ' ';
  return file.insertList(last.end, `,${gap}${open}`, [item], close);
}

/** `position` is that of the options among the arguments. Undefined unless they, and the option, are plain literals. */
export function addOption(
  file: SourceFile,
  { node, args }: MethodCall,
  position: number,
  { key, kind, item }: LoadingOption,
): Change | undefined {
  const [open, close] = kind === 'object' ? [`${key}: { `, ' }'] : [`${key}: [`, ']'];
  const options = args[position];
  if (!options) {
    const last = args.at(-1);
    if (args.length < position) return undefined;
    return file.insertList(last?.end ?? node.end - 1, `${last ? ', ' : ''}{ ${open}`, [item], `${close} }`);
  }
  const properties = propertiesOf(options);
  const present = properties?.get(key);
  if (!present) return properties && append(file, options, open, item, close);
  const isPlain = present.type === kind && present.all('spread_element').length === 0;
  return isPlain ? append(file, present, '', item, '') : undefined;
}
