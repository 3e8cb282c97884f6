// Reads what hooks say, as src/hooks/README.md has it. Any client can send this, so all of it is checked and bounded.
import { detached, TextCache } from '../sql/text-cache.js';
import { type Context, type Frame, RUNTIMES, type Runtime, type Stack } from '../statements/context.js';
import type { StatementSink } from '../statements/statement.js';
import { MAX_CONTEXT_TEXT, MAX_FRAMES, MAX_STACK_CHARACTERS } from './limits.js';
import { type FileHints, hintsOf, originOf } from './origin.js';

type Fields = Readonly<Record<string, unknown>>;

interface Speaker {
  readonly runtime: Runtime;
  readonly process: string;
  /** The folders that files are given relative to, each with its closing slash. */
  readonly roots: readonly string[];
}

interface KnownStack extends FileHints {
  readonly stack: Stack;
}

const fieldsOf = (value: unknown): Fields => (typeof value === 'object' && value !== null ? (value as Fields) : {});
const isCount = (value: unknown): value is number => Number.isSafeInteger(value) && (value as number) >= 0;

function textOf(value: unknown): string | undefined {
  if (typeof value !== 'string' || value === '') return undefined;
  return value.length > MAX_CONTEXT_TEXT ? detached(value.slice(0, MAX_CONTEXT_TEXT)) : value;
}

function parsed(json: string): Fields | undefined {
  try {
    return fieldsOf(JSON.parse(json));
  } catch {
    return undefined;
  }
}

const slashed = (path: string) => (/^\w:\\/.test(path) ? path.replaceAll('\\', '/') : path);

/** A pool's connections all send the same stacks, and share them. */
const stacks = new TextCache<KnownStack>();

/** Follows one connection's messages from a hook. */
export class ContextReader {
  private speaker: Speaker | undefined;
  private readonly known = new Map<number, KnownStack>();
  private characters = 0;

  /** `project` is pgsleuth's own folder, if it started the app there. `onModels` takes a mapping unchecked. */
  constructor(
    private readonly project: string | undefined,
    private readonly onModels: (models: unknown, relative: (file: string) => string) => void,
    private readonly lost?: StatementSink['lost'],
  ) {}

  /** The context after a message. One that cannot be read leaves none. */
  read(json: string, before: Context | undefined): Context | undefined {
    const message = parsed(json);
    if (message?.hello !== undefined) this.greet(fieldsOf(message.hello));
    const { speaker } = this;
    if (!message || !speaker) return undefined;
    if (message.models !== undefined) {
      this.onModels(message.models, (file) => this.relative(file));
      return before;
    }
    const { process, runtime } = speaker;
    const known = this.stackOf(message, process);
    const request = isCount(message.request) ? `${process}/${message.request}` : undefined;
    const { id, name, file } = fieldsOf(message.test);
    const testName = textOf(name);
    const test = isCount(id) && testName ? { id: `${process}/t${id}`, name: testName } : undefined;
    const inOwnFile = test && typeof file === 'string' && this.relative(file) === known?.stack.frames[0]?.file;
    const origin = originOf({ inRequest: request !== undefined, phase: message.phase, inOwnFile }, known);
    return { process, runtime, request, route: request && textOf(message.route), test, origin, stack: known?.stack };
  }

  private greet(hello: Fields): void {
    const runtime = RUNTIMES.find((it) => it === hello.runtime);
    const process = textOf(hello.process)?.slice(0, 64);
    const folders = [this.project, textOf(hello.root)].flatMap((it) => slashed(it ?? '').replace(/\/+$/, '') || []);
    // A forked child may go on with its parent's connection, and with its numbers for stacks.
    this.speaker = runtime && process ? { runtime, process, roots: folders.map((it) => `${it}/`) } : undefined;
  }

  private relative(given: string): string {
    const file = slashed(given);
    const root = this.speaker?.roots.find((it) => file.startsWith(it));
    return root ? file.slice(root.length) : file;
  }

  private stackOf({ stack: number, frames: given }: Fields, process: string): KnownStack | undefined {
    if (!Array.isArray(given)) return isCount(number) ? this.recall(number) : undefined;
    const frames = given.slice(0, MAX_FRAMES).flatMap((frame) => this.frameOf(frame) ?? []);
    const text = JSON.stringify(frames);
    const path = `${process}/s${isCount(number) ? number : text}`;
    const key = `${path} ${text}`;
    const known = stacks.get(key) ?? { stack: { path, frames }, ...hintsOf(frames) };
    stacks.set(key, known);
    if (!isCount(number)) return known;
    this.known.delete(number);
    this.characters += key.length;
    if (this.characters <= MAX_STACK_CHARACTERS) this.known.set(number, known);
    return known;
  }

  private recall(number: number): KnownStack | undefined {
    const known = this.known.get(number);
    // Some loops show only by their call site.
    if (!known && this.characters > MAX_STACK_CHARACTERS)
      this.lost?.(1, `a connection had more than ${MAX_STACK_CHARACTERS.toLocaleString('en-US')} characters of stacks`);
    return known;
  }

  private frameOf(frame: unknown): Frame | undefined {
    const [path, line, name] = Array.isArray(frame) ? frame : [];
    const file = textOf(path);
    if (!file) return undefined;
    return { file: this.relative(file), line: isCount(line) && line > 0 ? line : undefined, function: textOf(name) };
  }
}
