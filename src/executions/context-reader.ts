// Reads the context that hooks send ahead of statements, as src/hooks/README.md has it.
import { TextCache } from '../sql/text-cache.js';
import {
  type Context,
  FRAME_FLAGS,
  HOOK_CONTRACT,
  HOOKED_UNIT_KINDS,
  PHASES,
  type Stack,
  type StackFrame,
} from '../statements/context.js';
import type { StatementSink } from '../statements/statement.js';
import {
  builtOf,
  type Fields,
  fieldsOf,
  isCount,
  parseMessage,
  shortTextOf,
  textOf,
  unitId,
  unitName,
} from './hook-fields.js';
import { MAX_FRAMES, MAX_STACK_CHARACTERS } from './limits.js';
import { type AppCode, makeStack, originOf } from './origin.js';
import type { HookNote } from './traffic.js';

interface Speaker {
  readonly runtime: string;
  readonly process: string;
  /** The folders that files are given relative to, each with its closing slash. */
  readonly roots: readonly string[];
}

/** What all connections of a run share. */
export class Project {
  /** A pool's connections all send the same stacks. */
  readonly stacks = new TextCache<Stack>();

  /** `folder` is pgsleuth's own, if it started the app there. */
  constructor(
    readonly folder: string | undefined,
    readonly isAppCode: AppCode,
  ) {}
}

/** Takes what a hook says besides context. */
export interface HookListener extends Pick<StatementSink, 'lost'> {
  /** The mapping is not checked yet. */
  models(models: unknown, relative: (file: string) => string): void;
  /** A query that a fresh session would have sent for one key. */
  load(sql: string, key: number, context: Context): void;
  note(note: HookNote): void;
}

const slashed = (path: string) => (/^\w:\\/.test(path) ? path.replaceAll('\\', '/') : path);

/** Follows one connection's messages from a hook. */
export class ContextReader {
  private speaker: Speaker | undefined;
  private readonly known = new Map<number, Stack>();
  private characters = 0;

  constructor(
    private readonly project: Project,
    private readonly listener: HookListener,
  ) {}

  /** The context after a message. One that cannot be read leaves none. */
  read(json: string, before: Context | undefined): Context | undefined {
    const message = parseMessage(json);
    if (message?.hello !== undefined) this.greet(fieldsOf(message.hello));
    if (!message || !this.speaker) return undefined;
    if (message.models !== undefined) {
      this.listener.models(message.models, (file) => this.relative(file));
      return before;
    }
    const context = this.contextOf(message, this.speaker);
    if (message.load === undefined) return context;
    const { sql, key } = fieldsOf(message.load);
    if (typeof sql === 'string' && typeof key === 'number')
      this.listener.load(sql, key, { ...context, fromSession: true });
    return before;
  }

  private greet(hello: Fields): void {
    const [runtime, process] = [shortTextOf(hello.runtime), shortTextOf(hello.process)];
    const version = isCount(hello.version) ? hello.version : 1;
    this.speaker = undefined;
    if (!runtime || !process) return;
    if (version !== HOOK_CONTRACT) {
      const detail = `version ${version}, which is too ${version < HOOK_CONTRACT ? 'old' : 'new'}`;
      this.listener.note({ runtime, kind: 'other-version', detail });
      return;
    }
    const folders = [this.project.folder, textOf(hello.root)].map((it) => slashed(it ?? '').replace(/\/+$/, ''));
    // A forked child may go on with its parent's connection, and with its numbers for stacks.
    this.speaker = { runtime, process, roots: folders.filter(Boolean).map((it) => `${it}/`) };
  }

  private contextOf(message: Fields, { process, runtime }: Speaker): Context {
    const given = fieldsOf(message.unit);
    const kind = HOOKED_UNIT_KINDS.find((it) => it === given.kind);
    const unit = kind && kind !== 'test' && isCount(given.id) ? { id: unitId(process, given.id), kind } : undefined;
    const context = {
      process,
      runtime,
      unit,
      route: unit && unitName(unit.kind, given.name),
      test: this.testOf(fieldsOf(message.test), process),
      phase: PHASES.find((it) => it === message.phase),
      library: shortTextOf(message.library),
      stack: this.stackOf(message, process),
      built: message.built === undefined ? undefined : builtOf(message.built, (file) => this.relative(file)),
      call: isCount(message.call) ? message.call : undefined,
      pagedInMemory: message.pagedInMemory === true || undefined,
    };
    return Object.assign(context, { origin: originOf(context) });
  }

  private testOf({ id, name: givenName, file: givenFile }: Fields, process: string): Context['test'] {
    const [name, file] = [unitName('test', givenName), textOf(givenFile)];
    return isCount(id) && name ? { id: unitId(process, id), name, file: file && this.relative(file) } : undefined;
  }

  private relative(given: string): string {
    const file = slashed(given);
    const root = this.speaker?.roots.find((it) => file.startsWith(it));
    return root ? file.slice(root.length) : file;
  }

  private stackOf({ stack: number, frames: given }: Fields, process: string): Stack | undefined {
    if (!Array.isArray(given)) return isCount(number) ? this.recall(number) : undefined;
    const { stacks, isAppCode } = this.project;
    const frames = given.slice(0, MAX_FRAMES).flatMap((frame) => this.frameOf(frame) ?? []);
    const text = JSON.stringify(frames);
    const path = `${process}/s${isCount(number) ? number : text}`;
    const key = `${path} ${text}`;
    const stack = stacks.get(key) ?? makeStack(path, frames, isAppCode);
    stacks.set(key, stack);
    if (!isCount(number)) return stack;
    this.known.delete(number);
    this.characters += key.length;
    if (this.characters <= MAX_STACK_CHARACTERS) this.known.set(number, stack);
    return stack;
  }

  private recall(number: number): Stack | undefined {
    const stack = this.known.get(number);
    // A loop is found by its call path, so a forgotten one may hide a finding.
    if (!stack && this.characters > MAX_STACK_CHARACTERS) {
      const limit = MAX_STACK_CHARACTERS.toLocaleString('en-US');
      this.listener.lost(1, `a connection had more than ${limit} characters of stacks`);
    }
    return stack;
  }

  private frameOf(frame: unknown): StackFrame | undefined {
    const [path, line, name, ...flags] = Array.isArray(frame) ? frame : [];
    const file = textOf(path);
    if (!file) return undefined;
    return {
      file: this.relative(file),
      line: isCount(line) && line > 0 ? line : undefined,
      function: textOf(name),
      ...Object.fromEntries(FRAME_FLAGS.filter((flag) => flags.includes(flag)).map((flag) => [flag, true])),
    };
  }
}
