import { readFileSync } from 'node:fs';
import { legacyHookDecode } from '@exodus/bytes/encoding-lite.js';
import jsonc from 'jsonc-parser';
import { z } from 'zod';
import { causeOf, UserError } from '../../user-error.js';
import { formatPath } from './key-path.js';
import { suggest } from './nearest.js';

const MAX_DEPTH = 20;

const SYNTAX: Readonly<Record<string, string>> = {
  InvalidSymbol: 'Unexpected text. Names and strings take straight double quotes, and comments start with //.',
  InvalidNumberFormat: 'This number is malformed.',
  PropertyNameExpected: 'Expected a name in double quotes.',
  ValueExpected: 'Expected a value.',
  ColonExpected: 'Expected a colon.',
  CommaExpected: 'Expected a comma before this.',
  CloseBraceExpected: 'Expected a closing }.',
  CloseBracketExpected: 'Expected a closing ].',
  EndOfFileExpected: 'Expected the file to end here.',
  UnexpectedEndOfComment: 'This comment is never closed.',
  UnexpectedEndOfString: 'This string is never closed.',
  InvalidEscapeCharacter: 'Invalid escape. Write a backslash as \\\\.',
};

const TYPES: Readonly<Record<string, string>> = {
  int: 'a whole number',
  object: 'an object',
  record: 'an object',
  array: 'a list',
  boolean: 'true or false',
};

export function explain(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.input === undefined) return 'This is required.';
  const found = JSON.stringify(issue.input).replace(/^(.{40}).+/, '$1…');
  switch (issue.code) {
    case 'unrecognized_keys': {
      const valid = issue.inst instanceof z.ZodObject ? Object.keys(issue.inst.shape) : [];
      return `Unknown key. ${suggest(issue.keys[0] ?? '', valid)}`;
    }
    case 'invalid_value':
      if (issue.values.length === 1) return `Expected ${JSON.stringify(issue.values[0])}, but found ${found}.`;
      return `${found} is not allowed. ${suggest(String(issue.input), issue.values.map(String))}`;
    case 'invalid_type':
      return `Expected ${TYPES[issue.expected] ?? `a ${issue.expected}`}, but found ${found}.`;
    case 'too_small':
      return issue.origin === 'string' ? 'This cannot be empty.' : `Expected ${issue.minimum} or more, not ${found}.`;
    default:
      return undefined;
  }
}

function readText(file: string): string {
  try {
    return legacyHookDecode(readFileSync(file));
  } catch (error) {
    throw new UserError(`Cannot read ${file}: ${causeOf(error)}. Check the path.`);
  }
}

type Fail = (offset: number, message: string) => never;

/** Rejects what the parser would forgive: bad syntax, and a key given twice, of which one would be lost. */
function checkSyntax(text: string, fail: Fail): void {
  const open: Set<string>[] = [];
  const begin = (offset: number) => {
    if (open.push(new Set()) > MAX_DEPTH) fail(offset, 'This is nested too deeply.');
  };
  const end = () => void open.pop();
  const visitor: jsonc.JSONVisitor = {
    onObjectBegin: begin,
    onArrayBegin: begin,
    onObjectEnd: end,
    onArrayEnd: end,
    onObjectProperty(key, offset) {
      if (open.at(-1)?.has(key)) fail(offset, `${JSON.stringify(key)} is given twice. Keep one.`);
      open.at(-1)?.add(key);
    },
    onError(code, offset) {
      fail(offset, SYNTAX[jsonc.printParseErrorCode(code)] ?? 'This is not valid JSON.');
    },
  };
  jsonc.visit(text, visitor, { allowTrailingComma: true, allowEmptyContent: true });
}

/** Where the key at `path` stands, or the nearest thing around it that exists. */
function offsetOf(root: jsonc.Node, path: readonly PropertyKey[]): number {
  const node = jsonc.findNodeAtLocation(root, [...path] as jsonc.JSONPath);
  if (!node) return offsetOf(root, path.slice(0, -1));
  return node.parent?.type === 'property' ? node.parent.offset : node.offset;
}

/**
 * Reads a JSON file that people edit: comments and trailing commas pass, and a fault is named with its place.
 * `formats` has a schema for each version, from 1.
 */
export function readDocument<Value>(
  file: string,
  formats: readonly [z.ZodType<Value>, ...z.ZodType<Value>[]],
  remerge = 'Resolve it.',
): Value {
  const text = readText(file);
  const fail: Fail = (offset, message) => {
    const lines = text.slice(0, offset).split(/\r\n?|\n/);
    throw new UserError(`${file}:${lines.length}:${(lines.at(-1)?.length ?? 0) + 1}: ${message}`);
  };
  const undecoded = text.search(/[\ufffd\0]/);
  if (undecoded >= 0) fail(undecoded, 'This is not UTF-8, nor UTF-16 with a byte-order mark. Save the file as UTF-8.');
  const conflict = text.search(/^(?:<{7}|>{7})(?: |$)/m);
  if (conflict >= 0) fail(conflict, `This is a merge conflict. ${remerge}`);
  checkSyntax(text, fail);
  const root = jsonc.parseTree(text, [], { allowTrailingComma: true });
  if (!root) return fail(0, 'The file is empty. Delete it, or give it content.');

  const value = jsonc.getNodeValue(root);
  // First, because a newer format's keys would be reported as misspelt.
  if (typeof value?.version === 'number' && value.version > formats.length) {
    fail(
      offsetOf(root, ['version']),
      `Format version ${value.version} is newer than ${formats.length}. Upgrade pgsleuth.`,
    );
  }
  const schema = formats[value?.version - 1] ?? formats[0];
  const result = schema.safeParse(value, { error: explain });
  if (result.success) return result.data;

  // A misspelt key also makes the right one seem missing.
  const { issues } = result.error;
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  const path = [...(issue?.path ?? []), ...(issue?.code === 'unrecognized_keys' ? issue.keys.slice(0, 1) : [])];
  return fail(offsetOf(root, path), [formatPath(path), issue?.message].filter(Boolean).join(': '));
}
