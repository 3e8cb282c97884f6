import { createInterface } from 'node:readline';
import { launch } from '../support/cli.js';
import { jdbcUrl } from '../support/database.js';

export interface Command {
  readonly command: string;
  readonly args: readonly string[];
  readonly cwd?: string;
  readonly env?: Readonly<Record<string, string>>;
}

/** Shorter than the test's own limit, so that a hung case fails with what the program printed. */
const CASE_LIMIT_MS = 170_000;
const EXIT_LIMIT_MS = 10_000;

/**
 * Starts a corpus program. It reads lines of `CASE<TAB>postgres-url<TAB>jdbc-url`, answers each with the line `done` or
 * `failed: why`, and exits at the end of its input. Whatever else it prints is shown if the case fails.
 */
export function startProgram({ command, args, ...options }: Command) {
  const { child, output, done } = launch(command, args, options);
  let alive = true;
  const ended = done
    .then(
      ({ code, signal }) => `failed: the program ended with ${signal ?? `exit code ${code}`}`,
      (error) => `failed: the program did not start: ${error.message}`,
    )
    .finally(() => {
      alive = false;
    });
  // A write to a program that has died is reported through `ended`.
  child.stdin.on('error', () => {});

  let onAnswer = (_answer: string) => {};
  createInterface({ input: child.stdout }).on('line', (line) => {
    if (line === 'done' || line.startsWith('failed:')) onAnswer(line);
  });

  async function within(limitMs: number, answer: Promise<string>) {
    const timer = setTimeout(() => child.kill('SIGKILL'), limitMs);
    return Promise.race([answer, ended]).finally(() => clearTimeout(timer));
  }

  return {
    get alive() {
      return alive;
    },
    /** Runs one case to its end, and gives what the program printed meanwhile. */
    async runCase(name: string, url: string) {
      Object.assign(output, { stdout: '', stderr: '' });
      const answered = new Promise<string>((resolve) => {
        onAnswer = resolve;
      });
      child.stdin.write(`${name}\t${url}\t${jdbcUrl(url)}\n`);
      const answer = await within(CASE_LIMIT_MS, answered);
      if (answer !== 'done') {
        throw new Error(`${name} ${answer}\n${output.stdout.slice(-3000)}\n${output.stderr.slice(-6000)}`);
      }
      return output.stdout;
    },
    async stop() {
      child.stdin.end();
      await within(EXIT_LIMIT_MS, ended);
    },
  };
}
