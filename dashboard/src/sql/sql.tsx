import { useMemo } from 'preact/hooks';
import type { LogEntry } from '../../../src/report/source.js';
import { gist, layOut } from './layout.js';
import { codeTokens, type Token } from './tokens.js';

interface Props {
  readonly sql: string;
  /** Shown in place of the placeholders. */
  readonly values?: LogEntry['values'];
}

const literal = (value: string | number | null) => (typeof value === 'string' ? `'${value}'` : `${value ?? 'NULL'}`);

/** Neighbours with no colour share one text node, which keeps a page of long statements light. */
function paint(tokens: readonly Token[], values?: Props['values']) {
  const nodes: (string | preact.VNode)[] = [];
  for (const { kind, text } of tokens) {
    const value = kind === 'parameter' ? values?.[Number(text.slice(1)) - 1] : undefined;
    if (value !== undefined) nodes.push(<bdi class="t-value">{literal(value)}</bdi>);
    else if (kind !== 'plain' && kind !== 'space') nodes.push(<span class={`t-${kind}`}>{text}</span>);
    else nodes.push(typeof nodes.at(-1) === 'string' ? `${nodes.pop()}${text}` : text);
  }
  return nodes;
}

export function SqlLine({ sql, values }: Props) {
  const tokens = useMemo(() => gist(sql), [sql]);
  return <code class="sql-line">{tokens.length > 0 ? paint(tokens, values) : '(empty statement)'}</code>;
}

export function Sql({ sql, values }: Props) {
  const lines = useMemo(() => layOut(sql), [sql]);
  return (
    <pre class="sql">
      {lines.map(({ indent, tokens }) => (
        <span style={{ '--indent': indent }}>{paint(tokens, values)}</span>
      ))}
    </pre>
  );
}

/** Code that is laid out already. Its lines wrap with a hanging indent. */
export function Code({ code }: { readonly code: string }) {
  return useMemo(
    () => (
      <pre class="sql">
        {code.split('\n').map((line) => (
          <span style={{ '--indent': (line.length - line.trimStart().length) / 2 }}>
            {paint(codeTokens(line.trimStart()))}
          </span>
        ))}
      </pre>
    ),
    [code],
  );
}
