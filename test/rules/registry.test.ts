import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { RULES } from '../../src/rules/detect.js';

test('ids.ts is current (npm run generate rewrites it)', async () => {
  await expect(`// Written from registry.ts by \`npm run generate\`. The public types and the dashboard need these, and must load no rule.

export const RULE_PURPOSES = {
${RULES.map(({ id, purpose }) => `  '${id}': '${purpose}',`).join('\n')}
} as const;

export type RuleId = keyof typeof RULE_PURPOSES;

/** In order of precedence. */
export const RULE_IDS = Object.keys(RULE_PURPOSES) as readonly RuleId[];

/** The rules that only advise. Their findings are listed after all others. */
export const MINOR_RULE_IDS: readonly RuleId[] = [${RULES.flatMap(({ id, minor }) => (minor ? `'${id}'` : [])).join(', ')}];
`).toMatchFileSnapshot('../../src/rules/ids.ts');
});

test.each(RULES.map(({ id }) => id))('%s has the page that its findings link to', (id) => {
  expect(existsSync(new URL(`../../docs/rules/${id}.md`, import.meta.url))).toBe(true);
});
