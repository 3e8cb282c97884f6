import type { A_Expr, FuncCall, Node, TypeCast } from 'libpg-query';
import { descendants } from '../../catalog/ddl/nodes.js';
import { namesOf } from '../../sql/nodes.js';
import { parametersIn, Source } from './source.js';

const isParameter = (node: Node | undefined) => node !== undefined && 'ParamRef' in node;

/** `interval $3` is good for a shape, but Postgres wants a literal there. */
function castTypedLiteral(source: Source, { arg, typeName }: TypeCast): void {
  if (!arg || !('ParamRef' in arg)) return;
  const [type, value] = [source.at(typeName?.location), source.at(arg.ParamRef.location)];
  if (type < 0 || type > value) return;
  // A cast reads `interval '3' month` as three seconds, and cuts `char 'abc'` to one letter.
  const name = namesOf(typeName?.names).at(-1);
  if (name === 'bpchar' || name === 'bit' || (name === 'interval' && typeName?.typmods))
    throw new Error('no equal cast');
  source.replace([type, value], `CAST(${source.word(value)} AS ${source.text([type, value - 1])})`);
}

/** The arguments from which Postgres cannot infer a type, and for which text is as good as any. */
function untypedArguments({ funcname, args = [] }: FuncCall): Node[] {
  const name = namesOf(funcname).at(-1) ?? '';
  if (/^jsonb?_build_object$/.test(name)) return args.filter((_, at) => at % 2 === 0);
  return ['count', 'concat', 'concat_ws'].includes(name) ? args : [];
}

/** The one placeholder between two brackets, with its cast. */
function listItem(source: Source, open: number): { close: number; text: string; folded: boolean } {
  const close = source.next([')', ']'], open + 1);
  const folded = source.word(close - 1).startsWith('/*');
  return { close, folded, text: source.text([open + 1, close - (folded ? 2 : 1)]) };
}

const asArray = (item: string) => (item.includes('::') ? `${item}[]` : item);

class Repair {
  /** The placeholders that stood for a list, and now take an array. */
  readonly lists: number[] = [];
  private readonly done = new Set<Node>();

  constructor(
    private readonly source: Source,
    private readonly keys: ReadonlySet<number>,
  ) {}

  visit(node: Node): void {
    const { source } = this;
    if (this.done.has(node)) return;
    if ('A_Expr' in node) this.list(node.A_Expr);
    else if ('A_ArrayExpr' in node) this.array(node);
    else if ('TypeCast' in node) castTypedLiteral(source, node.TypeCast);
    else if ('NullTest' in node) this.typeAsText(node.NullTest.arg);
    else if ('FuncCall' in node) {
      const { location, args = [] } = node.FuncCall;
      const name = source.at(location);
      if (source.word(name) === 'extract' && isParameter(args[0])) {
        source.replace([name, name + 3], `pg_catalog.extract(${source.word(name + 2)},`);
      }
      for (const argument of untypedArguments(node.FuncCall)) this.typeAsText(argument);
    }
  }

  /** A key's list held one value in each execution, so it becomes a plain comparison. */
  private list({ kind, name, rexpr, location }: A_Expr): void {
    const { source } = this;
    const [only, second] = parametersIn(rexpr);
    if (
      !only?.number ||
      second ||
      !rexpr ||
      descendants(rexpr).some((node) => 'ColumnRef' in node || 'FuncCall' in node)
    )
      return;
    const operator = source.at(location);
    const open = source.next(['('], operator);
    const isKey = this.keys.has(only.number);
    const negated = namesOf(name)[0] === '<>';
    if (kind === 'AEXPR_IN' && 'List' in rexpr && rexpr.List.items?.length === 1) {
      const { close, text, folded } = listItem(source, open);
      if (isKey) source.replace([operator, close], `${negated ? '<>' : '='} ${text}`);
      else if (folded) {
        source.replace([operator, close], `${negated ? '<> ALL' : '= ANY'}(${asArray(text)})`);
        this.lists.push(only.number);
      }
    } else if (kind === 'AEXPR_OP_ANY' && isKey) {
      for (const node of descendants(rexpr)) this.done.add(node);
      const { close, text } = listItem(source, open);
      const type = /::\s*([^:]+?)\s*\[\]$/.exec(text)?.[1];
      source.replace([open - 1, close], `$${only.number}${type ? `::${type}` : ''}`);
    }
  }

  private array(node: Node & { A_ArrayExpr: { location?: number } }): void {
    const start = this.source.at(node.A_ArrayExpr.location);
    const number = parametersIn(node)[0]?.number;
    if (!number || this.source.word(start) !== 'array' || this.keys.has(number)) return;
    const { close, text, folded } = listItem(this.source, start + 1);
    if (!folded || this.source.word(close - 2) === ']') return;
    this.source.replace([start, close], asArray(text));
    this.lists.push(number);
  }

  private typeAsText(node: Node | undefined): void {
    if (!node || !('ParamRef' in node)) return;
    const { number = 0, location } = node.ParamRef;
    const uses = this.source.tokens.filter(({ text }) => text === `$${number}`);
    if (uses.length === 1 && !this.keys.has(number)) this.source.append(this.source.at(location), '::text');
  }
}

/** Whether a placeholder stands where its literal was part of the grammar, as in `ORDER BY 2` or `varchar(80)`. */
function lostMeaning(node: Node): boolean {
  if ('typmods' in node) return parametersIn(node.typmods).length > 0;
  if ('SortBy' in node) return isParameter(node.SortBy.node);
  if (!('SelectStmt' in node)) return false;
  return [...(node.SelectStmt.groupClause ?? []), ...(node.SelectStmt.distinctClause ?? [])].some(isParameter);
}

/** Turns a shape's text into a statement that Postgres accepts, with each of `keys` standing for one value. */
export function makeRunnable(sql: string, keys: ReadonlySet<number>): { source: Source; lists: number[] } | undefined {
  const shape = new Source(sql);
  const nodes = descendants(shape.tree);
  if (nodes.some(lostMeaning)) return undefined;
  const repair = new Repair(shape, keys);
  for (const node of nodes) repair.visit(node);
  return { source: shape.edited(), lists: repair.lists };
}
