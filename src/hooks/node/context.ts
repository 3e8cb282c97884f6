// The messages that tell the proxy of one connection's statements.
import type { Socket } from 'node:net';
import { foundProxy, hello, MAX_NAME } from './ends.js';
import { unsentMappings } from './mappings.js';
import { type AsyncScope, type RunningTest, type WorkUnit, whole } from './scope.js';
import type { ReportedFrame } from './source/frames.js';

export interface StatementContext {
  readonly unit: WorkUnit | undefined;
  readonly unitName: string | undefined;
  readonly test: RunningTest | undefined;
  readonly phase: string | undefined;
  readonly library: string | undefined;
  readonly stack: number | undefined;
  readonly frames: readonly ReportedFrame[] | undefined;
}

const MAX_BODY = 256 * 1024;
const KEYS = ['unit', 'unitName', 'test', 'phase', 'library', 'stack', 'frames'] as const;

/** Taken when the app calls: by the time that the statement is sent, its test may have moved on. */
export function contextOf({ unit, test, phase, path }: AsyncScope): StatementContext {
  const unitName = unit?.name?.();
  const handler = unit?.handler?.hasAppFrame && !path?.hasAppFrame ? unit.handler : undefined;
  const declared = handler?.frames.find((frame) => !frame.includes('package', 3));
  const frames = path?.frames.length ? path.frames : undefined;
  return {
    unit,
    unitName,
    test,
    phase: phase?.() ?? path?.phase ?? (unit || test ? undefined : whole.phase),
    library: path && (path.library ?? 'sql'),
    // Many places share a stack that has no frames, or only those that lead to any handler.
    stack: frames && !declared ? path?.id : undefined,
    frames: declared ? [...(frames ?? []), [declared[0], declared[1], declared[2]]] : frames,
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
  #greeted = false;
  #last: StatementContext | undefined;

  constructor(mark: string, socket: Socket) {
    this.#mark = mark;
    foundProxy(mark, socket);
  }

  /** The bytes to send before a statement, if the proxy does not yet know all. They must then be sent. */
  messages(context: StatementContext | undefined): Buffer | undefined {
    const isKnown = this.#greeted && KEYS.every((key) => context?.[key] === this.#last?.[key]);
    const bodies = [...(isKnown ? [] : [this.#bodyOf(context)]), ...unsentMappings(this.#mark)];
    this.#greeted = true;
    this.#last = context;
    return bodies.length > 0 ? Buffer.concat(bodies.map((body) => copyData(this.#mark + body))) : undefined;
  }

  #bodyOf(context: StatementContext | undefined): string {
    const greeting = this.#greeted ? undefined : hello;
    const { unit, unitName, test, phase, library, stack, frames } = context ?? {};
    const body = JSON.stringify({
      hello: greeting,
      unit: unit && { id: unit.id, kind: unit.kind, name: unitName?.slice(0, MAX_NAME) },
      test: test && { id: test.id, name: test.name.slice(0, MAX_NAME), file: test.file },
      phase,
      library,
      stack,
      frames: stack !== undefined && this.#stacks.has(stack) ? undefined : frames,
    });
    if (Buffer.byteLength(body) + this.#mark.length > MAX_BODY) return JSON.stringify({ hello: greeting });
    if (stack !== undefined) this.#stacks.add(stack);
    return body;
  }
}
