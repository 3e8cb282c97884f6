/** An element, null for NULL. */
export type Element = string | null;

/** The elements of an array literal such as `{1,"a b",NULL}`, flattened. Undefined for other text, JSON included. */
export function arrayElements(text: string): Element[] | undefined {
  if (!text.startsWith('{') || !text.endsWith('}')) return undefined;
  const elements: Element[] = [];
  let depth = 0;
  let afterElement = false;
  for (let at = 0; at < text.length; ) {
    const char = text[at] as string;
    if (depth === 0 && at > 0) return undefined;
    if (char <= ' ') {
      at++;
    } else if (char === '}' || char === ',') {
      if (char === '}') depth--;
      else if (!afterElement) return undefined;
      afterElement = char === '}';
      at++;
    } else if (afterElement) {
      return undefined;
    } else if (char === '{') {
      depth++;
      at++;
    } else {
      const quoted = char === '"';
      const from = quoted ? at + 1 : at;
      const to = findUnescaped(text, from, quoted ? '"' : ',{}"');
      const written = quoted ? text.slice(from, to) : text.slice(from, to).trimEnd();
      if (!quoted && written.length === 4 && written.toUpperCase() === 'NULL') elements.push(null);
      else elements.push(written.includes('\\') ? written.replace(/\\(.)/gs, '$1') : written);
      afterElement = true;
      at = quoted ? to + 1 : to;
    }
  }
  return depth === 0 ? elements : undefined;
}

function findUnescaped(text: string, from: number, stops: string): number {
  let at = from;
  while (at < text.length && !stops.includes(text[at] as string)) at += text[at] === '\\' ? 2 : 1;
  return at;
}
