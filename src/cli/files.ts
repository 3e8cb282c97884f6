import * as fs from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { causeOf, UserError } from '../user-error.js';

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
export function writeAtomically(file: string, text: string | Buffer): void {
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

export const isFile = (path: string) => fs.existsSync(path) && fs.statSync(path).isFile();

/** A file, with the option or role that names it. */
export type FileUse = readonly [role: string, file: string | undefined];

/** Refuses one file in two roles, where writing one would destroy the other. */
export function assertDistinct(uses: readonly FileUse[]): void {
  const roles = new Map<string, string>();
  for (const [role, file] of uses) {
    if (file === undefined || (fs.existsSync(file) && !isFile(file))) continue;
    const path = fs.existsSync(file) ? fs.realpathSync(file) : resolve(file);
    const other = roles.get(path);
    if (other === role) throw new UserError(`${file} is given twice as ${role}. Name it once.`);
    if (other) throw new UserError(`${file} is given twice, as ${other} and as ${role}. Give each a file of its own.`);
    roles.set(path, role);
  }
}
