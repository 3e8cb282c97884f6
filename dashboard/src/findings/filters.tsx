import type { Finding } from '../../../src/rules/finding.js';
import { type Route, setParams } from '../route.js';

const FILTERS: readonly { name: string; valuesOf(finding: Finding): readonly string[] }[] = [
  { name: 'rule', valuesOf: ({ rule }) => [rule] },
  { name: 'table', valuesOf: ({ schema, table }) => [schema && schema !== 'public' ? `${schema}.${table}` : table] },
  { name: 'route', valuesOf: ({ routes }) => routes },
  { name: 'confidence', valuesOf: ({ confidence }) => [confidence] },
];

export const applyFilters = (findings: readonly Finding[], route: Route): Finding[] =>
  findings.filter((finding) =>
    FILTERS.every(({ name, valuesOf }) => {
      const chosen = route.params.get(name);
      return !chosen || valuesOf(finding).includes(chosen);
    }),
  );

export function Filters({ route, findings }: { readonly route: Route; readonly findings: readonly Finding[] }) {
  return (
    <div class="controls">
      {FILTERS.map(({ name, valuesOf }) => {
        const chosen = route.params.get(name) ?? '';
        const values = [...new Set([...findings.flatMap(valuesOf), chosen])].filter(Boolean).sort();
        return (
          <select
            aria-label={`Filter by ${name}`}
            class={chosen && 'chosen'}
            disabled={values.length === 0}
            value={chosen}
            onChange={(event) => setParams({ [name]: event.currentTarget.value })}
          >
            <option value="">Any {name}</option>
            {values.map((value) => (
              <option key={value} value={value}>
                {value}
              </option>
            ))}
          </select>
        );
      })}
    </div>
  );
}
