// The patterns of the config file. Names and routes take `*` alone, since a route may hold braces and brackets.
import picomatch from 'picomatch';

/** Whether all of `text` matches `pattern`, in which `*` stands for any characters and all else for itself. */
export function matchesPattern(pattern: string, text: string): boolean {
  const [first = '', ...rest] = pattern.split('*');
  const last = rest.pop();
  if (last === undefined) return text === first;
  if (!text.startsWith(first)) return false;
  let from = first.length;
  for (const part of rest) {
    const at = text.indexOf(part, from);
    if (at < 0) return false;
    from = at + part.length;
  }
  return text.length - last.length >= from && text.endsWith(last);
}

export const withoutMethod = (route: string) => route.replace(/^[A-Z][A-Z-]* /, '');

/** A pattern with no method matches every method. */
export const matchesRoute = (pattern: string, route: string) =>
  matchesPattern(pattern, route) || matchesPattern(pattern, withoutMethod(route));

const matchers = new Map<string, (file: string) => boolean>();

function matcherOf(given: string): (file: string) => boolean {
  const glob = given.replaceAll('\\', '/').replace(/^\.\/|\/+$/g, '');
  if (glob === '' || glob === '.') return () => true;
  // Frameworks give folders names such as `(shop)` and `[id]`, so parentheses and brackets stand for themselves.
  const escaped = glob.replace(/[()[\]]/g, '\\$&');
  const pattern = glob.startsWith('*') ? `**/${escaped}` : escaped;
  return picomatch([pattern, `${pattern}/**`], { dot: true, nonegate: true, windows: false });
}

/** Whether a glob matches a file, or a folder that holds it. One that begins with `*` may begin in any folder. */
export function matchesFile(glob: string, file: string): boolean {
  const matches = matchers.get(glob) ?? matcherOf(glob);
  matchers.set(glob, matches);
  return matches(file.replace(/^(?:\.\.\/)+(?=.)/, (up) => (glob.startsWith('*') ? '' : up)));
}

export const matchesAnyFile = (globs: readonly string[]) => (file: string) =>
  globs.some((glob) => matchesFile(glob, file));
