// Says what the placeholders of a batched statement stand for. A shape has one for each literal too, as no value is kept.
import type { Node } from 'libpg-query';
import { descendants } from '../../catalog/ddl/nodes.js';
import { bare } from '../../sql/comparisons.js';
import { columnOf } from '../../sql/nodes.js';
import { parametersIn } from './source.js';

type Role = readonly [value: unknown, name: string | undefined];

function rolesIn(node: Node): Role[] {
  if ('SelectStmt' in node)
    return [
      [node.SelectStmt.limitCount, 'the limit'],
      [node.SelectStmt.limitOffset, 'the offset'],
    ];
  if (!('A_Expr' in node)) return [];
  const { lexpr, rexpr } = node.A_Expr;
  return [
    [rexpr, columnOf(bare(lexpr))],
    [lexpr, columnOf(bare(rexpr))],
  ];
}

/** Such as `$2 (status)`, for each of `numbers`. The innermost comparison or clause around it gives the name. */
export function describePlaceholders(tree: Node, numbers: readonly number[]): string[] {
  const names = new Map<number | undefined, string>();
  for (const [value, name] of descendants(tree).flatMap(rolesIn))
    if (name) for (const { number } of parametersIn(value)) names.set(number, name);
  return numbers.map((number) => (names.has(number) ? `$${number} (${names.get(number)})` : `$${number}`));
}
