import { useMemo } from 'preact/hooks';
import { gist, layOut } from './layout.js';
import { codeTokens, type Token } from './tokens.js';

interface Props {
  readonly sql: string;
}

/** Neighbours with no colour share one text node, which keeps a page of long statements light. */
function paint(tokens: readonly Token[]) {
  const nodes: (string | preact.VNode)[] = [];
  for (const { kind, text } of tokens) {
    if (kind !== 'plain' && kind !== 'space') nodes.push(<span class={`t-${kind}`}>{text}</span>);
    else nodes.push(typeof nodes.at(-1) === 'string' ? `${nodes.pop()}${text}` : text);
  }
  return nodes;
}

export function SqlLine({ sql }: Props) {
  const tokens = useMemo(() => gist(sql), [sql]);
  return <code class="sql-line">{tokens.length > 0 ? paint(tokens) : '(empty statement)'}</code>;
}

/** The items of a comma-separated list. A long line wraps between them before it wraps inside one. */
function listItems(tokens: readonly Token[]): Token[][] {
  const items: Token[][] = [[]];
  let depth = 0;
  tokens.forEach((token, at) => {
    items.at(-1)?.push(token);
    depth += Number(token.text === '(') - Number(token.text === ')');
    if (depth <= 0 && tokens[at - 1]?.text === ',') items.push([]);
  });
  return items;
}

export function Sql({ sql }: Props) {
  const lines = useMemo(() => layOut(sql), [sql]);
  return (
    <pre class="sql">
      {lines.map(({ indent, tokens }) => (
        <span style={{ '--indent': indent }}>
          {listItems(tokens).map((item, at) => (at === 0 ? paint(item) : <span class="item">{paint(item)}</span>))}
        </span>
      ))}
    </pre>
  );
}

export const CodeLine = ({ code }: { readonly code: string }) => <>{paint(codeTokens(code))}</>;

/** Code that is laid out already. Its lines wrap with a hanging indent. */
export function Code({ code }: { readonly code: string }) {
  return useMemo(
    () => (
      <pre class="sql">
        {code.split('\n').map((line) => (
          <span style={{ '--indent': (line.length - line.trimStart().length) / 2 }}>
            <CodeLine code={line.trimStart()} />
          </span>
        ))}
      </pre>
    ),
    [code],
  );
}
