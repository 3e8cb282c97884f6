import type { Report } from '../../report/report.js';
import { counted } from '../../rules/figures.js';
import type { BaselineFile } from '../baseline/baseline.js';
import type { LoopComparison } from '../baseline/compare.js';
import type { CountsPair } from '../baseline/counts.js';
import type { Settings } from '../config/settings.js';

export function overlapWarnings({ scopes }: Report): string[] {
  const overlapped = scopes.filter((scope) => scope.overlapped);
  if (overlapped.length === 0) return [];
  return [
    `${counted(overlapped.length, 'scope')}, such as "${overlapped[0]?.name}", overlapped with others. Their counts are ` +
      'mixed, and the baseline skips them. Give parallel scopes a database or application filter.',
  ];
}

export function ignoreWarnings({ ignored }: Report, { policy, file }: Settings): string[] {
  const used = new Set(ignored.flatMap(({ ignoredBy }) => ignoredBy));
  return policy.ignore.flatMap(({ reason }, at) =>
    used.has(at) ? [] : `Nothing in this run matches ignore[${at}] ("${reason}") in ${file}. Remove it if it is spent.`,
  );
}

/** Where the baseline excuses more than it would after an update. */
export function baselineWarnings(
  { file, content }: BaselineFile,
  settings: Settings,
  { places, matches }: LoopComparison,
  pairs: readonly CountsPair[],
): string[] {
  if (!content) return [];
  const warnings: string[] = [];
  const reparented = [...matches].filter(([, { how }]) => how === 'reparented');
  for (const [{ entry }, match] of reparented.slice(0, 5)) {
    warnings.push(
      `${entry.title} is taken for ${match.entry.title} in ${file}, which names another parent. ` +
        'Run with --update-baseline to correct it.',
    );
  }
  if (content.olderFormat === 1 && matches.size > 0) {
    warnings.push(
      `${file} is of format 1, so a known loop may spread or grow unnoticed. Run with --update-baseline to record ` +
        'the place and size of each.',
    );
  }
  if (content.olderFormat === 2 && places.some(({ site }) => site.path)) {
    warnings.push(
      `${file} is of format 2, so a new loop of two rows, or a second loop through a known function, may pass. ` +
        'Run with --update-baseline.',
    );
  }
  if (
    [...matches.values()].some(({ how, entry }) => how === 'unplaced' && entry.largest !== undefined && !entry.path)
  ) {
    warnings.push(
      `${file} has loops that were seen without hooks, so a second place of one may pass. Run with --update-baseline.`,
    );
  }
  const newScopes = new Set(pairs.flatMap(({ former, now }) => (!former && now?.of === 'scope' ? now.name : [])));
  const unsure = [...matches]
    .filter(
      ([{ site }, { how, entry }]) =>
        !site.path && how === 'same' && entry.scopes.some((it) => site.scopes.includes(it)),
    )
    .flatMap(([{ site }]) => site.scopes.filter((name) => newScopes.has(name)));
  if (unsure.length > 0) {
    warnings.push(
      `The new scope "${unsure[0]}" runs the SQL of a known loop. With no source line, that is taken for the same code.`,
    );
  }
  if (settings.budgetsFromBaseline && !content.counts.some(({ of }) => of !== 'scope')) {
    warnings.push(`${file} holds no test or route for baseline.budgets. Run with hooks and --update-baseline.`);
  }
  if (pairs.some(({ former, now }) => former && now && former.rows === undefined)) {
    warnings.push(
      `${file} does not limit the rows of some tests or routes. Run with --update-baseline to record them.`,
    );
  }
  return [...new Set(warnings)];
}
