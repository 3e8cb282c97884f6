// Gathers, for each place, what src/edits needs to know.
import { type CureFacts, factsOf } from '../cures/facts.js';
import { RECIPES } from '../cures/statements/registry.js';
import { ORMS } from '../rules/finding.js';
import type { Findings } from './findings.js';
import { lineOf } from './labels.js';
import type { Advising } from './places.js';

export function cureFactsOf(findings: Findings, advising: Advising): CureFacts {
  const { mappings } = advising;
  const helpers = advising.helpers();
  const places = findings.callPaths(helpers).map(([id, tallies]) => {
    const hooked = tallies.filter(({ example }) => example.callPath && !RECIPES[example.rule]);
    const facts = hooked.map((tally) => {
      const { facts } = tally.example;
      const orm = advising.ormOf(facts);
      return factsOf(facts, tally, orm, mappings.of(orm));
    });
    return [id, facts] as const;
  });
  const frames = places.flatMap(([, paths]) => paths.flatMap(({ steps }) => steps.flatMap((step) => step.frames)));
  return {
    places: new Map(places.filter(([, paths]) => paths.length > 0)),
    models: new Map(ORMS.map((orm) => [orm, mappings.of(orm)?.all() ?? []])),
    tablesByLine: new Map([...new Set(frames)].map((frame) => [lineOf(frame), helpers.tablesAt(frame)])),
  };
}
