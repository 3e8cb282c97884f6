const kindOf = (line: string) =>
  /^(?:--- (?:"?a\/|\/dev)|\+\+\+ "?b\/|@@|\\)/.test(line) ? 'header' : line.startsWith('-') ? 'removed' : 'added';

/** The white space between a line's sign and its code. */
const indentOf = (line: string) => /^.(\s*)/.exec(line)?.[1]?.replaceAll('\t', '  ').length ?? 0;

/** The indent that all lines share is left out, and a long line wraps to the right of its own start. */
export function Diff({ diff }: { readonly diff: string }) {
  const lines = diff.split('\n').filter(Boolean);
  const common = Math.min(...lines.filter((line) => kindOf(line) !== 'header' && line.slice(1).trim()).map(indentOf));
  return (
    <pre class="sql diff">
      {lines.map((line) => {
        if (kindOf(line) === 'header') return <span class="header">{line}</span>;
        const indent = Math.max(0, indentOf(line) - common);
        return (
          <span class={kindOf(line)} style={{ '--hang': `${indent + 6}ch` }}>
            {`${line[0]} ${' '.repeat(indent)}${line.slice(1).trimStart()}`}
          </span>
        );
      })}
    </pre>
  );
}
