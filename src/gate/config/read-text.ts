import { readFileSync } from 'node:fs';
import { causeOf, UserError } from '../../user-error.js';

/** JSON starts with an ASCII character, so a zero among the first two bytes marks UTF-16 that has no BOM. */
function encodingOf([first, second]: Buffer): string {
  if (first === 0xfe || first === 0) return 'utf-16be';
  return first === 0xff || second === 0 ? 'utf-16le' : 'utf-8';
}

/** Reads a JSON file's text, in UTF-8 or UTF-16, without its byte-order mark. */
export function readText(file: string): string {
  let bytes: Buffer;
  try {
    bytes = readFileSync(file);
  } catch (error) {
    throw new UserError(`Cannot read ${file}: ${causeOf(error)}. Check the path.`);
  }
  const encoding = encodingOf(bytes);
  const lenient = new TextDecoder(encoding).decode(bytes);
  try {
    if (!lenient.includes('\0')) return new TextDecoder(encoding, { fatal: true }).decode(bytes).replace(/^\ufeff/, '');
  } catch {
    // Reported below. A guessed code page would change the names that patterns have to match.
  }
  const line = lenient.slice(0, lenient.search(/[\ufffd\0]/)).split('\n').length;
  throw new UserError(`${file}:${line}: This is not UTF-8 or UTF-16 text. Save the file as UTF-8.`);
}
