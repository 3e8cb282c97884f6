import { closeSync, openSync, readSync } from 'node:fs';
import { type HookNote, NOTE_KINDS } from '../executions/traffic.js';
import { RUNTIMES } from '../statements/context.js';

const READ_BYTES = 64 * 1024;
const MAX_NOTES = 100;
const MAX_DETAIL = 300;
const LOOK_EVERY_MS = 1_000;

function noteIn(line: string): HookNote | undefined {
  try {
    const { runtime, kind, detail } = JSON.parse(line);
    const valid = RUNTIMES.includes(runtime) && NOTE_KINDS.includes(kind) && typeof detail === 'string';
    return valid ? { runtime, kind, detail: detail.slice(0, MAX_DETAIL) } : undefined;
  } catch {
    return undefined;
  }
}

/** Makes the file that hooks append their notes to, and passes each distinct note on. `finish` gives them all. */
export function followNotes(file: string, onNote: (note: HookNote) => void): { finish(): HookNote[] } {
  const descriptor = openSync(file, 'wx+', 0o600);
  const notes = new Map<string, HookNote>();
  const buffer = Buffer.alloc(READ_BYTES);
  let position = 0;

  function look(): void {
    while (notes.size < MAX_NOTES) {
      const length = readSync(descriptor, buffer, 0, READ_BYTES, position);
      // A line that is not whole is waited for, unless it is too long to be a note.
      const whole = buffer.subarray(0, length).lastIndexOf('\n') + 1 || (length === READ_BYTES ? length : 0);
      if (whole === 0) return;
      position += whole;
      for (const note of buffer
        .toString('utf8', 0, whole)
        .split('\n')
        .flatMap((line) => noteIn(line) ?? [])) {
        const key = JSON.stringify(note);
        if (notes.has(key) || notes.size >= MAX_NOTES) continue;
        notes.set(key, note);
        onNote(note);
      }
    }
  }

  const timer = setInterval(look, LOOK_EVERY_MS).unref();
  return {
    finish() {
      clearInterval(timer);
      look();
      closeSync(descriptor);
      return [...notes.values()];
    },
  };
}
