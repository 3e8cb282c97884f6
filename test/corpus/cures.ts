// Pastes the cures that pgsleuth prints into a program, and runs it again.
//
// A comment `cure: CASE` in the program marks where a case's cure goes, and `cure: CASE, TITLE` where only the option
// whose title starts so does. If a comment `until here` comes before the next mark, the cure replaces the lines between.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { isMinor } from '../../src/places/rank.js';
import { builtHooks, hookVariables } from '../hooks/support.js';
import { serve } from '../support/cli.js';
import { adminUrl, createDatabase } from '../support/database.js';
import { label } from './expectation.js';
import { type Command, startProgram } from './program.js';

export interface CureSuite {
  readonly name: string;
  /** The program. Each case prints a line `data: …`. */
  readonly source: string;
  /** Says how to start a copy of it, which lies two folders down from its ORM's. */
  readonly prepare: (copy: string) => Promise<Command>;
  /** What the first cure of each case must hold. */
  readonly cases: Readonly<Record<string, string>>;
  /** Cases whose cure has no code, and what its words must hold. */
  readonly inWords?: Readonly<Record<string, string>>;
  /** True if each case loads its own fixtures. Otherwise the case `set-up` does, once. */
  readonly ownFixtures?: boolean;
  /** True where no hook tells the names. */
  readonly guessed?: boolean;
}

const MARK = /^(\s*)(?:#|\/\/) cure: ([\w-]+)(?:, (.+))?$/;

function paste(source: string, name: string, { title, code }) {
  const lines = source.split('\n');
  const at = lines.findIndex((line) => {
    const [, , marked, start = ''] = MARK.exec(line) ?? [];
    return marked === name && title.startsWith(start);
  });
  if (at < 0) throw new Error(`The case ${name} has no place for "${title}".`);
  const next = lines.findIndex((line, index) => index > at && (MARK.test(line) || line.endsWith(' until here')));
  const replaced = lines[next]?.endsWith(' until here') ? next - at : 0;
  lines.splice(at + 1, replaced, ...code.split('\n').map((line) => MARK.exec(lines[at])[1] + line));
  return lines.join('\n');
}

/** Declares a test for each case: every option of its cure must give the same data for less, and leave no finding. */
export function curesAsPrinted({
  name,
  source,
  prepare,
  cases,
  inWords = {},
  ownFixtures,
  guessed = false,
}: CureSuite) {
  describe(`${name}, cured as printed`, () => {
    let proxy: Awaited<ReturnType<typeof serve>>;
    const [before, after] = [new Map(), new Map(Object.keys(cases).map((each) => [each, []]))];

    async function run(round: number, text: string, names: string[]) {
      const copy = join(dirname(source), '.cache', `cures-${name.replace(/\W/g, '')}-${round}`, basename(source));
      mkdirSync(dirname(copy), { recursive: true });
      writeFileSync(copy, source.endsWith('.js') ? text.replace(/(?<=from ')(?=\.)/g, '../../') : text);
      const command = await prepare(copy);
      const program = startProgram({
        ...command,
        env: { ...command.env, ...hookVariables(builtHooks, command.env ?? {}) },
      });
      const outcomes = new Map();
      try {
        const shared = ownFixtures ? undefined : proxy.through(await createDatabase());
        if (shared) await program.runCase('set-up', shared);
        for (const each of names) {
          await proxy.reset();
          const printed = await program
            .runCase(each, shared ?? proxy.through(await createDatabase()))
            .catch((error) => error.message);
          const report = await proxy.report();
          // The programs' tables lack indexes, which no cure of a loop is meant to add.
          const findings = report.findings.filter((it) => !isMinor(it));
          outcomes.set(each, { data: /^data: .*/m.exec(printed)?.[0] ?? printed, ...report, findings });
        }
      } finally {
        await program.stop();
        rmSync(dirname(copy), { recursive: true });
      }
      return outcomes;
    }

    /** Findings that share a cure have only its first option in common. */
    function optionsOf(each: string) {
      const [first, second] = before.get(each).findings;
      const options = (first?.cure.options ?? []).filter(({ language }) => language !== 'sql');
      return second ? options.slice(0, 1) : options;
    }

    beforeAll(async () => {
      const emptyFolder = join(dirname(source), '.cache', 'empty');
      mkdirSync(emptyFolder, { recursive: true });
      // In an empty folder there is no source to edit, so the cures are the fragments that are pasted here.
      proxy = await serve(adminUrl(), [], { cwd: emptyFolder });
      const text = readFileSync(source, 'utf8');
      for (const [each, outcome] of await run(0, text, Object.keys({ ...cases, ...inWords })))
        before.set(each, outcome);
      for (let round = 0; ; round++) {
        const names = Object.keys(cases).filter((each) => optionsOf(each)[round]);
        if (names.length === 0) break;
        const cured = names.reduce((program, each) => paste(program, each, optionsOf(each)[round]), text);
        for (const [each, outcome] of await run(round + 1, cured, names))
          after.get(each).push({ ...outcome, ...optionsOf(each)[round] });
      }
    });
    afterAll(() => proxy?.stop());

    for (const [each, words] of Object.entries(inWords)) {
      test(`${each}, in words`, () => {
        expect(before.get(each).findings).toMatchObject([{ cure: { summary: expect.stringContaining(words) } }]);
        expect(optionsOf(each)).toEqual([]);
      });
    }

    test.each(Object.entries(cases))('%s', (each, code) => {
      const { data, findings, totals } = before.get(each);
      expect(data).toMatch(/^data: .{10}/);
      expect(findings).not.toEqual([]);
      for (const { cure } of findings) {
        expect(cure.options[0]?.code ?? cure.summary).toContain(code);
        expect([cure.guessed, cure.key]).toEqual([guessed, findings[0].cure.key]);
      }
      // The cure of a join sends more statements for fewer rows, and a driver's batch as many in fewer round trips.
      const batches = findings[0].cure.options[0].title.startsWith('JDBC batching');
      const cost = findings[0].form === 'cartesian' ? 'rows' : batches ? 'roundTrips' : 'statements';
      expect(after.get(each)).not.toEqual([]);
      for (const cured of after.get(each)) {
        expect(cured.data, cured.code).toBe(data);
        expect(cured.totals[cost], cured.code).toBeLessThan(totals[cost]);
        // A join is the cure for a lookup by a natural key, and is then noted, as one that multiplies no rows.
        const left = cured.findings.filter(
          ({ form, confidence }) => form !== 'natural-key-join' || confidence === 'high',
        );
        expect(left.map(label), cured.code).toEqual([]);
      }
    });
  });
}
