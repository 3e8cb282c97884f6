import { type StdioOptions, spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { isatty } from 'node:tty';
import { causeOf } from '../user-error.js';
import { findProcesses, inForeground, signalAll } from './processes.js';

export const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const;
const GRACE_MS = 2000;

export interface CommandEnding {
  /** A sentence on how the command failed, if it did. */
  readonly failure?: string;
  /** The signal that cut the run short, whatever the command made of it. */
  readonly interruption?: NodeJS.Signals;
}

/** The terminal sends Ctrl-C to the command as well, and test runners take a second one as "skip the clean-up". */
const cameFromKeyboard = (signal: NodeJS.Signals) =>
  (signal === 'SIGINT' || signal === 'SIGQUIT') && [0, 1, 2].some(isatty) && inForeground();

async function endLeftovers(marker: string, known: readonly number[]): Promise<void> {
  let left = findProcesses(marker, known);
  signalAll(left, 'SIGTERM');
  const start = performance.now();
  while (left.length > 0 && performance.now() - start < GRACE_MS * 2) {
    if (performance.now() - start > GRACE_MS) signalAll(left, 'SIGKILL');
    await sleep(20);
    left = findProcesses(marker, left);
  }
}

/** Echoes no more than plain words: a whole command line may hold a password. */
function explainNoStart(file: string, args: readonly string[], error: unknown): string {
  const [name, ...rest] = file.trim().split(/[\s=]/);
  const failure = `The command "${name}${rest.length > 0 ? '…' : ''}" did not start: ${causeOf(error)}.`;
  if (rest.length === 0) return `${failure} Check its name and PATH.`;
  const words = args.length === 0 && /^[\w./-]+ [a-z:]+$/.test(file) ? file : `${name} ...`;
  const unquoted = file.split(/\s/)[0]?.includes('=') ? '' : ` Write it without quotes, as in: -- ${words}`;
  return `${failure}${unquoted} ${unquoted ? '(for' : 'For'} shell syntax, use: -- sh -c '...'${unquoted ? ')' : ''}`;
}

/**
 * Runs a command on our own terminal, passes signals on, and ends what it leaves behind.
 * `marker` is the name of a variable in `env` that only this command has.
 */
export async function runCommand(
  [file = '', ...args]: readonly string[],
  env: NodeJS.ProcessEnv,
  marker: string,
  stdio: StdioOptions = 'inherit',
): Promise<CommandEnding> {
  let child: ReturnType<typeof spawn> | undefined;
  let interruption: NodeJS.Signals | undefined;
  let known: number[] = [];

  function passOn(signal: NodeJS.Signals): void {
    interruption = signal;
    // Descent can be seen only while the parents live.
    known = findProcesses(marker, known);
    if (!cameFromKeyboard(signal)) child?.kill(signal);
  }
  const abandon = () => signalAll(findProcesses(marker, known), 'SIGKILL');
  for (const signal of SIGNALS) process.on(signal, passOn);
  process.on('exit', abandon);

  try {
    child = spawn(file, args, { stdio, env });
    const [code, signal] = await once(child, 'exit');
    if (code === 0) return { interruption };
    return { interruption, failure: `The command ${signal ? `was ended by ${signal}` : `exited with code ${code}`}.` };
  } catch (error) {
    return { failure: explainNoStart(file, args, error) };
  } finally {
    await endLeftovers(marker, known);
    for (const signal of SIGNALS) process.off(signal, passOn);
    process.off('exit', abandon);
  }
}
