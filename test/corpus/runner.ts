import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { builtHooks, hookVariables } from '../hooks/support.js';
import { serve } from '../support/cli.js';
import { adminUrl, createDatabase, withClient } from '../support/database.js';
import { diagnose } from './diagnosis.js';
import { type Expected, judge } from './expectation.js';
import { wrongLines } from './lines.js';
import { type Command, startProgram } from './program.js';

export interface Suite {
  readonly name: string;
  /** The ORM that every finding's cure must be written for. */
  readonly orm: string;
  /** Installs and builds the program, and says how to start it. */
  readonly prepare: () => Promise<Command>;
  /** What each case must give, by the name that the program knows it by. */
  readonly cases: Readonly<Record<string, readonly Expected[]>>;
}

const runs = Number(process.env.CORPUS_RUNS ?? 1);
if (!Number.isInteger(runs) || runs < 1) throw new Error('CORPUS_RUNS must be a whole number, 1 or more.');

const dropDatabase = (url: string) =>
  withClient(adminUrl(), (client) => client.query(`DROP DATABASE ${new URL(url).pathname.slice(1)} WITH (FORCE)`));

/** Declares a test for each case: the program runs it through the proxy, on a new database, and the report is judged. */
export function corpus({ name, orm, prepare, cases }: Suite, { lines, seededBy }: Partial<Hooked> = {}) {
  describe(name, () => {
    let command: Command;
    let program: ReturnType<typeof startProgram> | undefined;
    let proxy: Awaited<ReturnType<typeof serve>>;

    beforeAll(async () => {
      command = await prepare();
      if (lines) command = { ...command, env: { ...command.env, ...hookVariables(builtHooks, command.env ?? {}) } };
      proxy = await serve(adminUrl());
    });

    afterAll(async () => {
      await program?.stop();
      await proxy?.stop();
    });

    for (const [caseName, expected] of Object.entries(cases)) {
      for (let run = 1; run <= runs; run++) {
        test(runs > 1 ? `${caseName} (run ${run})` : caseName, async ({ task, onTestFinished }) => {
          const outcome = { suite: name, case: caseName, faulty: expected.length > 0, unexpectedMedium: [] };
          Object.assign(task.meta, { corpus: outcome });

          await proxy.reset();
          const database = await createDatabase();
          onTestFinished(async () => void (await dropDatabase(database)));
          // A case that crashed or hung takes its program with it, and must not fail the ones after it.
          if (!program?.alive) program = startProgram(command);
          await program.runCase(caseName, proxy.through(database));

          const whole = await proxy.report();
          const isSeeding = ({ stack = [] }) => stack.some((frame) => seededBy && frame.function === seededBy);
          const report = { ...whole, findings: whole.findings.filter((it) => !isSeeding(it)) };
          const { problems, unexpectedMedium } = judge(report, expected, orm);
          Object.assign(outcome, { unexpectedMedium });
          if (lines && expected.length > 0)
            problems.push(...wrongLines(report, expected, lines[caseName], command.cwd));
          if (problems.length > 0) expect.fail(await diagnose(problems, report, proxy.get));
        });
      }
    }
  });
}

export interface Hooked {
  /**
   * For every faulty case, where its findings must point: `FILE: CODE`, where the file's path ends with FILE and the line
   * holds CODE. One serves all of a case's findings, and a list has one for each, in the order of the expectations.
   */
  readonly lines: Readonly<Record<string, string | readonly string[]>>;
  /** The cases that must give something else than from the wire alone. */
  readonly differs?: Suite['cases'];
  /** The function that writes the fixtures in a loop. No test runner is there to say that it is set-up. */
  readonly seededBy?: string;
  /** Cases whose script plays separate requests or tests from a loop of its own. A hook rightly sees that loop. */
  readonly wireOnly?: readonly string[];
}

/** The same cases with the hooks loaded, where each finding must also name its line. */
export function corpusWithHooks(suite: Suite, { lines, differs, seededBy, wireOnly = [] }: Hooked) {
  // A parent's rows drive all the corpus's writes, which a hook makes sure.
  const withHook = (it: Expected): Expected => (it.rule === 'row-by-row-write' ? { ...it, confidence: 'high' } : it);
  const cases = Object.entries({ ...suite.cases, ...differs })
    .filter(([name]) => !wireOnly.includes(name))
    .map(([name, expected]) => [name, expected.map(withHook)]);
  corpus({ ...suite, name: `${suite.name}, with hooks`, cases: Object.fromEntries(cases) }, { lines, seededBy });
}
