import type { Reporter, TestModule } from 'vitest/node';

interface Outcome {
  readonly suite: string;
  readonly case: string;
  readonly faulty: boolean;
  readonly unexpectedMedium: readonly string[];
  readonly passed: boolean;
}

function row(title: string, outcomes: readonly Outcome[]) {
  const key = (outcome: Outcome) => `${outcome.suite}: ${outcome.case}`;
  const failed = new Set(outcomes.filter(({ passed }) => !passed).map(key));
  const score = (faulty: boolean) => {
    const cases = [...new Set(outcomes.filter((outcome) => outcome.faulty === faulty).map(key))];
    return `${cases.filter((name) => !failed.has(name)).length} of ${cases.length}`;
  };
  const mediums = new Set(outcomes.flatMap((one) => one.unexpectedMedium.map((text) => `${key(one)}: ${text}`)));
  return { text: `| ${title} | ${score(true)} | ${score(false)} | ${mediums.size} |`, mediums };
}

/** Prints a table of the results. A case counts only if all of its runs passed. */
// Vitest loads a reporter through its default export.
export default class Summary implements Reporter {
  onTestRunEnd(modules: readonly TestModule[]) {
    const outcomes: Outcome[] = modules
      .flatMap((module) => [...module.children.allTests()])
      .filter((test) => 'corpus' in test.meta())
      .map((test) => ({ ...test.meta().corpus, passed: test.result().state === 'passed' }));
    const suites = [...new Set(outcomes.map(({ suite }) => suite))].sort();
    const all = row('All', outcomes);
    const ofSuite = (name: string) => outcomes.filter(({ suite }) => suite === name);
    console.log(
      [
        '| Suite | Faulty cases found | Clean cases silent | Unexpected medium findings |',
        '|---|---|---|---|',
        ...suites.map((name) => row(name, ofSuite(name)).text),
        all.text,
        '',
        ...all.mediums,
      ].join('\n'),
    );
  }
}
