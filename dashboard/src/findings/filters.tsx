import { bySaving, type PlaceGroup } from '../../../src/places/groups.js';
import { lineOf } from '../../../src/places/labels.js';
import type { NamedPlace } from '../../../src/places/place.js';
import { mentions } from '../../../src/places/search.js';
import { Search } from '../parts/paging.js';
import { type Route, setParams } from '../route.js';

const FILTERS: readonly { name: string; valuesOf(place: NamedPlace): readonly string[] }[] = [
  { name: 'rule', valuesOf: ({ rule }) => [rule] },
  { name: 'table', valuesOf: ({ schema, table }) => [schema && schema !== 'public' ? `${schema}.${table}` : table] },
  { name: 'route', valuesOf: ({ routes }) => routes },
  { name: 'confidence', valuesOf: ({ confidence }) => [confidence] },
];

export const applyFilters = (places: readonly NamedPlace[], route: Route): NamedPlace[] =>
  places.filter(
    (place) =>
      mentions(place, route.params.get('search')) &&
      FILTERS.every(({ name, valuesOf }) => {
        const chosen = route.params.get(name);
        return !chosen || valuesOf(place).includes(chosen);
      }),
  );

const seen = ({ places }: PlaceGroup) => places.reduce((sum, { occurrences }) => sum + occurrences, 0);
const lineIn = ({ at, places: [first] }: PlaceGroup) => lineOf(at ?? first.source ?? { file: '' });
const byName = new Intl.Collator('en', { numeric: true }).compare;

const SORTS: readonly { key: string; label: string; compare(a: PlaceGroup, b: PlaceGroup): number }[] = [
  { key: '', label: 'By time wasted', compare: bySaving },
  { key: 'statements', label: 'By statements', compare: (a, b) => b.saved.statements - a.saved.statements },
  { key: 'seen', label: 'By times seen', compare: (a, b) => seen(b) - seen(a) },
  { key: 'file', label: 'By file', compare: (a, b) => +!lineIn(a) - +!lineIn(b) || byName(lineIn(a), lineIn(b)) },
];

/** Until the reader chooses an order, what fails the run comes first. */
export function sortGroups(groups: PlaceGroup[], route: Route, failing: ReadonlySet<string>): PlaceGroup[] {
  const chosen = SORTS.find(({ key }) => key === route.params.get('sort'));
  const fails = ({ places }: PlaceGroup) => Number(places.some(({ id }) => failing.has(id)));
  return groups.sort(chosen?.compare ?? ((a, b) => fails(b) - fails(a)));
}

export function Filters({ route, places }: { readonly route: Route; readonly places: readonly NamedPlace[] }) {
  return (
    <div class="controls filters">
      <Search route={route} label="Search files, tables, routes, tests, SQL" />
      <select
        aria-label="Sort"
        value={route.params.get('sort') ?? ''}
        onChange={(event) => setParams({ sort: event.currentTarget.value })}
      >
        {SORTS.map(({ key, label }) => (
          <option value={key}>{label}</option>
        ))}
      </select>
      {FILTERS.map(({ name, valuesOf }) => {
        const chosen = route.params.get(name) ?? '';
        const values = [...new Set([...places.flatMap(valuesOf), chosen])].filter(Boolean).sort();
        return (
          values.length > 0 && (
            <select
              aria-label={`Filter by ${name}`}
              class={chosen && 'chosen'}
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
          )
        );
      })}
    </div>
  );
}
