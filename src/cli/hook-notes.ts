import { closeSync, openSync, readSync } from 'node:fs';
import { withoutCredentials } from '../executions/test-names.js';
import { type HookNote, NOTE_KINDS } from '../executions/traffic.js';

const READ_BYTES = 64 * 1024;
const MAX_NOTES = 100;
const MAX_DETAIL = 300;
const LOOK_EVERY_MS = 1_000;

function noteIn(line: string): HookNote | undefined {
  try {
    const { runtime, kind, detail, server } = JSON.parse(line);
    const valid = typeof runtime === 'string' && NOTE_KINDS.includes(kind) && typeof detail === 'string';
    const cut = (text: string) => text.slice(0, MAX_DETAIL);
    if (!valid) return undefined;
    return {
      runtime: cut(runtime),
      kind,
      detail: cut(withoutCredentials(detail)),
      server: typeof server === 'string' ? cut(server) : undefined,
    };
  } catch {
    return undefined;
  }
}

/** Makes the file that hooks append their notes to, and passes each distinct note that `counts` on. `finish` gives them all. */
export function followNotes(
  file: string,
  counts: (note: HookNote) => boolean,
  onNote: (note: HookNote) => void,
): { finish(): HookNote[] } {
  const descriptor = openSync(file, 'wx+', 0o600);
  const notes = new Map<string, HookNote>();
  const counted = new Map<HookNote['kind'], number>();
  const buffer = Buffer.alloc(READ_BYTES);
  let position = 0;

  function look(): void {
    for (;;) {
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
        // Each kind has its own limit, so that a flood of one cannot hide a connection that was not seen.
        const ofKind = counted.get(note.kind) ?? 0;
        if (notes.has(key) || ofKind >= MAX_NOTES || !counts(note)) continue;
        counted.set(note.kind, ofKind + 1);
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
