// Says on disk what `fix` is about to change, so that a run that was killed can be undone. It is also the lock.
import * as fs from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { causeOf, UserError } from '../user-error.js';
import { replaceFile } from './replace-file.js';

export const JOURNAL_FOLDER = '.pgsleuth-fix';

export interface Entry {
  readonly path: string;
  /** Absent for a file that `fix` made. */
  readonly original: Buffer | undefined;
  /** What `fix` last wrote, and what it had written before. A kill may come between the journal and the file. */
  readonly written: readonly Buffer[];
}

const bytes = z.base64().transform((text) => Buffer.from(text, 'base64'));
const schema = z.object({
  pid: z.int(),
  started: z.string(),
  files: z.array(z.object({ path: z.string(), original: bytes.optional(), written: z.array(bytes) })),
});

/** Something that differs for two processes that had the same id. Undefined if no process has it. */
export type StartOf = (pid: number) => string | undefined;

export class Journal {
  private readonly folder: string;
  private readonly file: string;

  constructor(
    root: string,
    private readonly startOf: StartOf,
  ) {
    this.folder = join(root, JOURNAL_FOLDER);
    this.file = join(this.folder, 'journal.json');
  }

  /** Takes the lock, and gives what a killed run left to undo. */
  open(): Entry[] {
    try {
      fs.mkdirSync(this.folder, { recursive: true, mode: 0o700 });
      if (fs.lstatSync(this.folder).isSymbolicLink()) throw new Error('it is a symbolic link');
      replaceFile(join(this.folder, '.gitignore'), Buffer.from('*\n'));
      fs.writeFileSync(this.file, this.textOf([]), { flag: 'wx', flush: true });
      return [];
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'EEXIST' && fs.existsSync(this.file)) return this.takeOver();
      throw new UserError(`Cannot write ${JOURNAL_FOLDER}: ${causeOf(error)}. Run fix in a project that it may edit.`);
    }
  }

  /** The command may have cleaned the folder away. */
  write(entries: readonly Entry[]): void {
    fs.mkdirSync(this.folder, { recursive: true, mode: 0o700 });
    replaceFile(this.file, Buffer.from(this.textOf(entries)));
  }

  close(): void {
    fs.rmSync(this.folder, { recursive: true, force: true });
  }

  private takeOver(): Entry[] {
    const { pid, started, files } = this.read();
    if (this.startOf(pid) === started)
      throw new UserError(`Another pgsleuth fix, process ${pid}, is editing this project. Wait for it to end.`);
    const entries = files.map(({ path, original, written }) => ({ path, original, written }));
    this.write(entries);
    return entries;
  }

  private read(): z.infer<typeof schema> {
    try {
      return schema.parse(JSON.parse(fs.readFileSync(this.file, 'utf8')));
    } catch {
      throw new UserError(
        `Cannot read the journal of an earlier fix. Look for edits that it left, and then delete ${JOURNAL_FOLDER}.`,
      );
    }
  }

  private textOf(entries: readonly Entry[]): string {
    const files = entries.map(({ path, original, written }) => ({
      path,
      original: original?.toString('base64'),
      written: written.map((it) => it.toString('base64')),
    }));
    return JSON.stringify({ pid: process.pid, started: this.startOf(process.pid) ?? '', files });
  }
}
