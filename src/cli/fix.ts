import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { patchOf } from '../edits/combine.js';
import { Project } from '../edits/project.js';
import { Journal } from '../fix/journal.js';
import { fixLoops } from '../fix/rounds.js';
import { renderOutcome } from '../fix/summary.js';
import type { Run } from '../fix/trial.js';
import { type Undone, WorkingFiles } from '../fix/working-files.js';
import { styleFor } from '../formats/style.js';
import { duration, printable, printableLines } from '../formats/text.js';
import { judge } from '../gate/budget/judge.js';
import { loadSettings, type Settings } from '../gate/config/settings.js';
import type { KnownPlace } from '../policy/policy.js';
import { counted } from '../rules/figures.js';
import { UserError } from '../user-error.js';
import { SIGNALS } from './command.js';
import { assertDistinct, assertWritable, writeAtomically } from './files.js';
import type { Flags } from './options.js';
import { startOf } from './processes.js';
import { watchRun } from './watched-run.js';

const LINES_OF_FAILURE = 30;

const tell = (text: string) => void process.stderr.write(`${printable(text)}\n`);

/** Runs the command again and again, with its output kept out of sight. */
class Runner {
  interruption: NodeJS.Signals | undefined;
  private runs = 0;

  constructor(
    private readonly flags: Flags<'fix'>,
    private readonly settings: Settings,
    private readonly command: readonly string[],
    private readonly scratch: string,
  ) {}

  async run(purpose: string, knownPlaces?: readonly KnownPlace[]): Promise<Run> {
    await this.stopIfInterrupted();
    const number = ++this.runs;
    const start = performance.now();
    tell(`Run ${number}, ${purpose} …`);
    const { run, facts, output, errors } = await this.watched(knownPlaces);
    await this.stopIfInterrupted();
    const { problems } = judge(run.report, this.settings, { file: '', update: false }, run).verdict;
    if (problems.length > 0 && !knownPlaces) {
      for (const text of run.commandFailure ? [output, errors] : [])
        for (const line of text ? printableLines(text.trimEnd()).slice(-LINES_OF_FAILURE) : []) tell(`  ${line}`);
      const repeatable = number > 1 && run.commandFailure ? ' It must be one that can be run again.' : '';
      throw new UserError(`${problems.join(' ')}${repeatable} No file was changed.`, run.commandFailure ? 4 : 3);
    }
    tell(`  ${counted(run.report.totals.statements, 'statement')} in ${duration(performance.now() - start)}`);
    return { number, report: run.report, facts, output, problems };
  }

  /** A signal that came while this thread was busy is heard only after a turn. */
  async stopIfInterrupted(): Promise<void> {
    await nextTurn();
    await nextTurn();
    if (this.interruption) throw new UserError(`fix was interrupted by ${this.interruption}.`, 3);
  }

  /** Output goes to files, as a daemon that outlives the command would hold a pipe open. */
  private async watched(knownPlaces: readonly KnownPlace[] | undefined) {
    const { flags, settings, command, scratch } = this;
    const files = ['output', 'errors'].map((name) => join(scratch, `${name}-${this.runs}`));
    const descriptors = files.map((file) => openSync(file, 'wx'));
    try {
      const policy = { ...settings.policy, knownPlaces };
      return await watchRun(flags, { ...settings, policy }, command, ['ignore', ...descriptors], async (run) => {
        const [output = '', errors = ''] = files.map((file) => readFileSync(file, 'utf8'));
        return { run, output, errors, facts: await run.views.cureFacts() };
      });
    } finally {
      for (const descriptor of descriptors) closeSync(descriptor);
      for (const file of files) rmSync(file);
    }
  }
}

function tellUndone({ restored, tangled }: Undone, whose: string): void {
  if (restored.length > 0) tell(`Took back ${whose} edits in ${restored.join(', ')}.`);
  for (const path of tangled)
    tell(`Check ${path}: a line with one of ${whose} edits was changed, and is left as it is.`);
}

export async function fix(flags: Flags<'fix'>, command: readonly string[], ids: readonly string[]): Promise<number> {
  const { root } = Project.at(process.cwd()) ?? {};
  if (!root) throw new UserError("Run fix in the project's folder, and not in a home folder or the root.");
  const settings = await loadSettings(flags);
  const patch = flags.diff;
  assertDistinct([
    ['the config', settings.file],
    ['--diff', patch],
  ]);
  if (patch !== undefined && patch !== '-') assertWritable(patch);

  const files = new WorkingFiles(root, new Journal(root, startOf));
  tellUndone(files.open(), "an interrupted run's");
  const scratch = mkdtempSync(join(tmpdir(), 'pgsleuth-'));
  const runner = new Runner(flags, settings, command, scratch);
  const interrupt = (signal: NodeJS.Signals) => {
    runner.interruption = signal;
  };
  /** If taking the edits back fails, the journal stays for the next run. */
  const cleanUp = () => {
    process.off('exit', cleanUp);
    rmSync(scratch, { recursive: true, force: true });
    tellUndone(files.undo(), "pgsleuth's");
    files.close();
  };
  process.on('exit', cleanUp);
  for (const signal of SIGNALS) process.on(signal, interrupt);

  try {
    tell('pgsleuth fix runs the command several times, and edits files in between. Ctrl-C takes the edits back.');
    const run = runner.run.bind(runner);
    const outcome = await fixLoops({
      root,
      ids,
      files,
      run,
      tell: (it) => tell(`  ${it}`),
      comparesOutput: !flags.ignoreOutput,
    });
    await runner.stopIfInterrupted();
    if (patch === undefined) files.keep();
    else {
      const bytes = patchOf([...outcome.state.values()]);
      if (patch === '-') process.stdout.write(bytes);
      else writeAtomically(patch, bytes);
      files.put(new Map());
    }
    const stream = patch === '-' ? process.stderr : process.stdout;
    stream.write(renderOutcome(outcome, patch, styleFor(stream, process.env)));
    return 0;
  } finally {
    cleanUp();
  }
}
