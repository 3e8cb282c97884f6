// Rewrites a Blade template as PHP, so that what it does with its variables can be read like any other code.
// Each expression stays on its line. Nothing is kept of the order of execution, and the result is never run.

const TOKEN = new RegExp(
  [
    /\{\{--[\s\S]*?--\}\}|@\{\{[\s\S]*?\}\}|@verbatim\b[\s\S]*?@endverbatim|@@/,
    /\{\{\{?(?<escaped>[\s\S]*?)\}?\}\}|\{!!(?<raw>[\s\S]*?)!!\}|<\?=(?<short>[\s\S]*?)\?>/,
    /<\?php\b(?<php>[\s\S]*?)(?:\?>|$)|@php\b(?![ \t]*\()(?<block>[\s\S]*?)@endphp/,
    /(?<!\w)@(?<directive>\w+)[ \t]*(?=\()/,
    /<(?<tag>x[-:][\w.:-]+|livewire:[\w.-]+)/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'g',
);

/** The template that these name gets all the variables of this one. */
const INHERITING = /^(?:include(?:If|When|Unless|First)?|extends(?:First)?)$/;

const lineEndsOf = (text: string) => text.replace(/[^\n]+/g, '');

/** The index just after the parenthesis that closes the one at `open`. */
function closingOf(text: string, open: number): number | undefined {
  const marks = /'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|[()]/gs;
  marks.lastIndex = open;
  let depth = 0;
  for (const { 0: mark, index } of text.matchAll(marks)) {
    if (mark === '(') depth++;
    if (mark === ')' && --depth === 0) return index + 1;
  }
  return undefined;
}

function directiveAsPhp(name: string, args: string): string {
  if (name === 'foreach' || name === 'forelse') return `foreach (${args}) {}`;
  if (name === 'for') return `for (${args}) {}`;
  if (name === 'php') return `${args};`;
  if (INHERITING.test(name)) return `blade_${name}(${args.replace(/,(\s*)$/, '$1')}, get_defined_vars());`;
  // What has no variable may be no directive at all, as with a style sheet's `@media (…)`.
  return args.includes('$') ? `blade_${name}(${args});` : lineEndsOf(args);
}

const ATTRIBUTE = /\s+(?<name>[^\s="'>{]+)(?:=(?:"(?<double>[^"]*)"|'(?<single>[^']*)'|[^\s>]+))?|\s+\{\{.*?\}\}/gy;

/** `<x-post-card :post="$post">` becomes `blade_tag('post-card', ['post' => $post])`. */
function tagAsPhp(tag: string, rest: string): { php: string; length: number } {
  const attributes = [...rest.matchAll(ATTRIBUTE)];
  const calls = attributes.map(({ 0: whole, groups: { name = '', double, single } = {} }) => {
    const value = name.startsWith(':$') ? name.slice(1) : (double ?? single);
    if (!/^:[\w$-]+$/.test(name) || !value) return statementsOf(whole);
    const key = name.replace(/^:\$?/, '').replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());
    const before = lineEndsOf(whole.slice(0, whole.indexOf(name)));
    return `${before}blade_tag('${tag.replace(/^x[-:]/, '')}', ['${key}' => ${value}]);`;
  });
  const length = attributes.reduce((sum, [whole]) => sum + whole.length, 0);
  // The attributes after one that cannot be read may pass any variable on.
  const unread = /^\s*\/?>/.test(rest.slice(length)) ? '' : 'blade_unread(get_defined_vars());';
  return { php: calls.join('') + unread, length };
}

function statementsOf(text: string): string {
  const tokens = new RegExp(TOKEN);
  let [php, done] = ['', 0];
  for (let token = tokens.exec(text); token; token = tokens.exec(text)) {
    const { escaped, raw, short, php: code, block, directive, tag } = token.groups ?? {};
    const [printed, statements] = [escaped ?? raw ?? short, code ?? block];
    const end = directive && closingOf(text, tokens.lastIndex);
    php += lineEndsOf(text.slice(done, token.index));
    if (printed !== undefined) php += `echo ${printed};`;
    else if (statements !== undefined) php += `${statements};`;
    else if (directive && end) {
      php += directiveAsPhp(directive, text.slice(tokens.lastIndex + 1, end - 1));
      tokens.lastIndex = end;
    } else if (tag) {
      const attributes = tagAsPhp(tag, text.slice(tokens.lastIndex));
      php += attributes.php;
      tokens.lastIndex += attributes.length;
    } else php += lineEndsOf(token[0]);
    done = tokens.lastIndex;
  }
  return php + lineEndsOf(text.slice(done));
}

/** A directive `@name(…)` becomes a call of `blade_name(…)`. */
export const bladeAsPhp = (template: string): string => `<?php ${statementsOf(template)}`;

export const isBlade = (path: string): boolean => path.endsWith('.blade.php');
