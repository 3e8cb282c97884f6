// Follows a query's rows to the loop over them, within one function.
import type { SyntaxNode } from '../syntax.js';
import { awaitOf, FUNCTIONS, mentionsOf, methodCall, propertyRead } from './javascript.js';

export interface Iteration {
  /** The variable that holds one row, and the code that runs for each. */
  readonly row: string;
  readonly body: SyntaxNode;
}

/** `for (const row of rows)`, or `rows.map((row) => ...)`. */
function iterationOver(rows: SyntaxNode): Iteration | undefined {
  const { parent } = rows;
  if (parent?.type === 'parenthesized_expression') return iterationOver(parent);
  if (parent?.type === 'for_in_statement') {
    const [row, body] = [parent.field('left'), parent.field('body')];
    const declares = rows.role === 'right' && parent.field('operator')?.text === 'of' && parent.field('kind');
    return declares && row?.type === 'identifier' && body ? { row: row.text, body } : undefined;
  }
  const [callback] = (propertyRead(rows) === 'map' && methodCall(parent?.parent)?.args) || [];
  if (callback?.type !== 'arrow_function') return undefined;
  // The third parameter is the list itself.
  const [first, , list] = callback.field('parameters')?.children ?? [callback.field('parameter')];
  const [row, body] = [first?.field('pattern') ?? first, callback.field('body')];
  return row?.type === 'identifier' && body && !list ? { row: row.text, body } : undefined;
}

/** Whether the code does no more with the row than read its properties, and call the methods that `isGetter` accepts. */
function onlyReads({ row, body }: Iteration, isGetter: (method: string) => boolean): boolean {
  return mentionsOf(row, body).every((mention) => {
    const [property, member] = [propertyRead(mention), mention.parent];
    const isWritten =
      /assignment|update_expression|pattern/.test(member?.parent?.type ?? '') && member?.role !== 'right';
    return property !== undefined && !isWritten && (member?.role !== 'function' || isGetter(property));
  });
}

/**
 * The loops over a query's rows, if nothing else is done with them. A row that is returned or passed on would take along
 * whatever is loaded with it, and a response could then show columns that it must not.
 */
export function iterationsOver(query: SyntaxNode, isGetter: (method: string) => boolean): Iteration[] {
  const result = awaitOf(query);
  if (!result) return [];
  const variable = result.parent?.type === 'variable_declarator' ? result.parent.field('name') : undefined;
  const scope = result.closest('statement_block', 'program', ...FUNCTIONS);
  if (variable && (variable.type !== 'identifier' || variable.closest('export_statement')?.parent === scope)) return [];
  const uses = variable && scope ? mentionsOf(variable.text, scope).filter((it) => it !== variable) : [result];
  const iterations = uses.filter((use) => propertyRead(use) !== 'length').map(iterationOver);
  return iterations.every((it) => it && onlyReads(it, isGetter)) ? (iterations as Iteration[]) : [];
}
