import type { NamedPlace } from '../../../src/places/place.js';
import { type BreakdownKind, NOUNS } from '../breakdown/kinds.js';
import { TestFile } from '../breakdown/test-file.js';
import { useData } from '../data/use-data.js';
import { duration, plural, times } from '../format.js';
import { Few } from '../parts/few.js';
import { Section } from '../parts/layout.js';
import { href } from '../route.js';

const LISTED = 50;

/** The routes or the tests that ran a place, with what it wasted in each. */
export function SeenIn({ place, of }: { readonly place: NamedPlace; readonly of: BreakdownKind }) {
  const { id, outsideScopes } = place;
  const query = { of, finding: id, offset: 0, limit: LISTED, sort: 'wastedMs' } as const;
  const { data } = useData((backend) => backend.breakdown(query), id);
  if (!data?.total) return null;
  const all = data.total > LISTED && <a href={href(of, undefined, { finding: id })}>See all</a>;
  return (
    <Section title={`${of === 'routes' ? 'On' : 'In'} ${plural(data.total, NOUNS[of])}`} aside={all}>
      <ul class="card list facts">
        <Few items={data.items} most={4}>
          {({ name, file, findings: [own], wastedMs }) => (
            <li key={`${name} ${file}`}>
              <a href={href(of, name, { file })}>{name}</a>
              <TestFile name={name} file={file} />
              <span class="aside">{`${times(own?.occurrences ?? 0)} · ${duration(wastedMs)}`}</span>
            </li>
          )}
        </Few>
      </ul>
      {of === 'tests' && outsideScopes ? (
        <p class="note">It also ran {times(outsideScopes)} outside any scope.</p>
      ) : null}
    </Section>
  );
}
