// The only code that writes to the user's source. The journal has each change before the file does.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Rewrite } from '../edits/combine.js';
import { Project } from '../edits/project.js';
import { causeOf, UserError } from '../user-error.js';
import type { Entry, Journal } from './journal.js';
import { draftOf, replaceFile } from './replace-file.js';
import { takeBack } from './take-back.js';

/** The bytes of each file that differs from what the user had. */
export type State = ReadonlyMap<string, Rewrite>;

/** A file's time comes from a clock that may lag by a tick. */
const CLOCK_LAG_MS = 25;

/**
 * Python takes its bytecode for current if the source has the same size and the same second, and some build tools compare
 * whole seconds too. So no file is written in the second in which it was last written, read or compiled.
 */
function waitForNextSecond(): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1000 - (Date.now() % 1000) + CLOCK_LAG_MS);
}

const same = (a: Buffer | undefined, b: Buffer | undefined) => (a && b ? a.equals(b) : a === b);

export interface Undone {
  readonly restored: readonly string[];
  /** Files in which someone changed a line that `fix` had edited. Those lines are as they left them. */
  readonly tangled: readonly string[];
}

export class WorkingFiles {
  private entries = new Map<string, Entry>();
  private state: State = new Map();

  constructor(
    private readonly root: string,
    private readonly journal: Journal,
  ) {}

  /** Takes the lock, and undoes what a run that was killed left. */
  open(): Undone {
    this.entries = new Map(this.journal.open().map((entry) => [entry.path, entry]));
    return this.undo();
  }

  /** Gives the files these contents, and all others what the user had. */
  put(wanted: State): void {
    this.assertUntouched(wanted);
    const changes = [...new Map([...this.state, ...wanted])].flatMap(([path, { before }]) => {
      const [from, to] = [this.state, wanted].map((state) => (state.get(path)?.after ?? before).bytes);
      return same(from, to) ? [] : { path, original: before.bytes, from, to };
    });
    if (changes.length === 0) return;
    waitForNextSecond();
    this.assertUntouched(wanted);
    for (const { path, original, from, to } of changes)
      this.entries.set(path, { path, original, written: [to ?? [], from ?? []].flat() });
    this.journal.write([...this.entries.values()]);
    for (const { path, to } of changes) this.write(path, to);
    this.state = wanted;
    for (const { path, original, to } of changes) {
      if (wanted.has(path)) this.entries.set(path, { path, original, written: to ? [to] : [] });
      else this.entries.delete(path);
    }
    this.journal.write([...this.entries.values()]);
  }

  /** Throws if a file that is edited, or is about to be, is not as `fix` last saw it. */
  assertUntouched(wanted: State = this.state): void {
    const project = Project.at(this.root);
    for (const [path, { before }] of new Map([...wanted, ...this.state])) {
      const file = project?.editable(path);
      if (!file || !same(file.bytes, (this.state.get(path)?.after ?? before).bytes))
        throw new UserError(`${path} was changed while fix ran, so it stopped. Run it again.`, 3);
    }
  }

  /** Takes every edit back, and leaves what others have changed meanwhile. */
  undo(): Undone {
    if (this.entries.size > 0) waitForNextSecond();
    const project = Project.at(this.root);
    const [restored, tangled] = [[] as string[], [] as string[]];
    for (const { path, original, written } of this.entries.values()) {
      // A journal is only a file, and may name any path.
      const file = project?.editable(path);
      if (file) rmSync(draftOf(join(this.root, path)), { force: true });
      const current = file?.bytes;
      if (!current || same(current, original)) continue;
      const isOurs = written.some((it) => it.equals(current));
      const { bytes, whole } = isOurs
        ? { bytes: original, whole: true }
        : takeBack(original ?? Buffer.alloc(0), written[0] ?? current, current);
      if (!same(bytes, current)) this.write(path, bytes);
      (whole ? restored : tangled).push(path);
    }
    this.entries.clear();
    this.state = new Map();
    this.journal.write([]);
    return { restored, tangled };
  }

  /** Makes the edits the user's own, so that nothing takes them back. */
  keep(): void {
    this.journal.write([]);
    this.entries.clear();
  }

  /** Gives up the lock. */
  close(): void {
    this.journal.close();
  }

  private write(path: string, bytes: Buffer | undefined): void {
    try {
      if (bytes) replaceFile(join(this.root, path), bytes);
      else rmSync(join(this.root, path));
    } catch (error) {
      throw new UserError(`Cannot write ${path}: ${causeOf(error)}.`);
    }
  }
}

/** `rewrites` start from the files of `state`, and the result from the user's. */
export const onTopOf = (state: State, rewrites: readonly Rewrite[]): State =>
  new Map([
    ...state,
    ...rewrites.map(
      ({ before, after }) => [after.path, { before: state.get(after.path)?.before ?? before, after }] as const,
    ),
  ]);
