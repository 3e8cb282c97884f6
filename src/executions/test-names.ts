// A test's name is committed in the baseline and shown in every output, so it must hold no secret.
import { detached, TextCache } from '../sql/text-cache.js';

const SECRET = '(?:pass(?:word|wd|phrase)?|pwd|secret|token|credentials?|(?:api|access|private|secret)[-_]?key)';

/** Each matches a credential, after the text that announces it. */
const CREDENTIALS = [
  // A URL's password may hold any character, so it reaches to the last `@`, or to the end of a name that was cut short.
  /(:\/\/[^\s:/]*:)(?:\S+(?=@)|(?!\d+(?:[/?\]\s]|$))[^/@]+(?=@)|(?!\d+(?![\w%]))[^\s@/]+$)/g,
  /(:\/\/)[\w.~%-]{20,}(?=@)/g,
  /((?:^|[\s[(=,'"])[\w.-]+:)[^\s:@/[]+(?=@[\w(])/g,
  new RegExp(String.raw`(${SECRET}["']?\s*(?:=>|[=:])\s*)(?:"[^"]*"|'[^']*')`, 'gi'),
  new RegExp(String.raw`(${SECRET}=)[^\s&;]+?(?=[\s&;]|[\])]*$)`, 'gi'),
  /(\b(?:Bearer|Basic) )(?=\S*[\d=]|\S+[a-z][A-Z])[\w.~+/=-]{8,}/g,
  /()\beyJ[\w-]+\.[\w-]+\.[\w-]*/g,
];

/** A hook sends the running test's name with each context. */
const known = new TextCache<string>();

export function withoutCredentials(name: string): string {
  let shown = known.get(name);
  if (shown === undefined) {
    shown = CREDENTIALS.reduce((text, credential) => text.replace(credential, '$1***'), name);
    known.set(detached(name), shown);
  }
  return shown;
}

/** As pytest and JUnit add them: `file.py::test_x[a-1]`, `Class.method[1]` and `method [1] value`. */
export const withoutParameters = (name: string): string =>
  name.replace(/^([^\s[]+|[^[]+::[^\s[]+)\[.*|(?:^| )\[\d+\] .*/s, '$1');
