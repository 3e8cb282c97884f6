import * as fs from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { getSystemErrorMap } from 'node:util';
import { UserError } from '../../user-error.js';

/** The system's words for a failed call, such as `permission denied`. */
export function causeOf(error: unknown): string {
  const { errno, message } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno ?? 0)?.[1] ?? message;
}

/** JSON starts with an ASCII character, so a zero among the first two bytes marks UTF-16 that has no BOM. */
function encodingOf([first, second]: Buffer): string {
  if (first === 0xfe || first === 0) return 'utf-16be';
  return first === 0xff || second === 0 ? 'utf-16le' : 'utf-8';
}

/** Reads a JSON file's text, in UTF-8 or UTF-16, without its byte-order mark. */
export function readText(file: string): string {
  let bytes: Buffer;
  try {
    bytes = fs.readFileSync(file);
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

function writing(file: string, work: (existing: fs.Stats | undefined) => void): void {
  try {
    const existing = fs.statSync(file, { throwIfNoEntry: false });
    if (existing?.isDirectory()) throw new Error('it is a folder');
    if (!existing) fs.mkdirSync(dirname(file), { recursive: true });
    work(existing);
  } catch (error) {
    throw new UserError(`Cannot write ${file}: ${causeOf(error)}. Give another path.`);
  }
}

/** Fails now, and not after a long test run, if `writeAtomically` is bound to. Makes the file's folder. */
export function assertWritable(file: string): void {
  writing(file, (existing) => {
    const target = existing?.isFile() ? fs.realpathSync(file) : file;
    fs.accessSync(existing && !existing.isFile() ? file : dirname(target), fs.constants.W_OK);
  });
}

/** A reader sees the old file or the whole new one. Links are followed, and devices and pipes are written in place. */
export function writeAtomically(file: string, text: string): void {
  writing(file, (existing) => {
    if (existing && !existing.isFile()) return fs.writeFileSync(file, text);
    const target = existing ? fs.realpathSync(file) : file;
    const draft = join(dirname(target), `.${basename(target)}.${process.pid}.tmp`);
    try {
      fs.writeFileSync(draft, text, { mode: existing?.mode, flush: true });
      fs.renameSync(draft, target);
    } finally {
      fs.rmSync(draft, { force: true });
    }
  });
}

/** A file, with the option or role that names it. */
export type FileUse = readonly [role: string, file: string | undefined];

/** Refuses one file in two roles, where writing one would destroy the other. */
export function assertDistinct(uses: readonly FileUse[]): void {
  const roles = new Map<string, string>();
  for (const [role, file] of uses) {
    if (file === undefined || (fs.existsSync(file) && !fs.statSync(file).isFile())) continue;
    const path = fs.existsSync(file) ? fs.realpathSync(file) : resolve(file);
    const other = roles.get(path);
    if (other) throw new UserError(`${file} is given twice, as ${other} and as ${role}. Give each a file of its own.`);
    roles.set(path, role);
  }
}
