// The messages that tell the proxy of one connection's statements.
import { unsentMappings } from './mappings.js';
import { guarded } from './notes.js';
import { type AsyncScope, whole } from './scope.js';
import type { ReportedFrame } from './stack.js';

export interface StatementContext {
  readonly request: number | undefined;
  readonly route: string | undefined;
  readonly test: { id: number; name: string; file: string | undefined } | undefined;
  readonly phase: string | undefined;
  readonly stack: number | undefined;
  readonly frames: readonly ReportedFrame[] | undefined;
}

const MAX_BODY = 256 * 1024;
const MAX_TEXT = 1000;

const hello = {
  runtime: 'node',
  // An app may seed or replace Math.random, but not before this runs. A worker thread counts as a process.
  process: `${process.pid.toString(36)}-${Math.random().toString(36).slice(2)}`,
  root: guarded('the working folder', () => process.cwd()),
};

/** Taken when the app calls: by the time that the statement is sent, its test may have moved on. */
export function contextOf({ request, test, phase, path }: AsyncScope): StatementContext {
  const testPhase = test ? (test.inSetup?.() ? 'setup' : undefined) : whole.phase;
  const shown = path ?? request?.handler;
  return {
    request: request?.id,
    route: request?.route?.()?.slice(0, MAX_TEXT),
    test: test && { id: test.id, name: test.name.slice(0, MAX_TEXT), file: test.file },
    phase: request ? undefined : (phase ?? testPhase),
    // One handler is not one call path.
    stack: path?.id,
    frames: path ? path.frames : shown?.frames.slice(0, 1),
  };
}

function copyData(body: string): Buffer {
  const size = Buffer.byteLength(body);
  const message = Buffer.allocUnsafe(5 + size);
  message.write('d');
  message.writeInt32BE(4 + size, 1);
  message.write(body, 5);
  return message;
}

export class ContextWriter {
  readonly #mark: string;
  readonly #stacks = new Set<number>();
  #last: string | undefined;

  constructor(mark: string) {
    this.#mark = mark;
  }

  /** The bytes to send before a statement, if the proxy does not yet know all. They must then be sent. */
  messages(context: StatementContext | undefined): Buffer | undefined {
    const bodies = [...unsentMappings(this.#mark)];
    const stack = context?.stack;
    const brief = JSON.stringify({ ...context, frames: stack === undefined ? context?.frames : undefined });
    if (brief !== this.#last) {
      const frames = stack !== undefined && this.#stacks.has(stack) ? undefined : context?.frames;
      const greeting = this.#last === undefined ? hello : undefined;
      const body = JSON.stringify({ hello: greeting, ...context, frames });
      const fits = Buffer.byteLength(body) + this.#mark.length <= MAX_BODY;
      bodies.unshift(fits ? body : JSON.stringify({ hello: greeting }));
      if (fits && stack !== undefined) this.#stacks.add(stack);
      this.#last = brief;
    }
    return bodies.length > 0 ? Buffer.concat(bodies.map((body) => copyData(this.#mark + body))) : undefined;
  }
}
