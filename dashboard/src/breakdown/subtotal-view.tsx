import { placesOf } from '../../../src/places/place.js';
import type { Report } from '../../../src/report/report.js';
import { shareWasted } from '../../../src/views/queries.js';
import type { Subtotal } from '../../../src/views/views.js';
import { useData } from '../data/use-data.js';
import { PlaceLinks } from '../findings/place-links.js';
import { count, duration, percent, plural } from '../format.js';
import { Blank, Figures, Heading, Missing, Pending, Section } from '../parts/layout.js';
import { href, paramsOf, type Route } from '../route.js';
import { UnitTable } from '../units/units-view.js';
import { type BreakdownKind, NOUNS } from './kinds.js';
import { TestFile } from './test-file.js';

const RECENT = 10;

/** With what each wasted here, and not in the whole run. */
function PlacesIn({ subtotal, report, byApp }: { subtotal: Subtotal; report: Report; byApp: boolean }) {
  const parts = subtotal.findings
    .flatMap((it) => (it.byApp === byApp ? it.places : []))
    .sort((a, b) => b.timeMs - a.timeMs);
  const all = placesOf(report.findings);
  const places = parts.flatMap(({ id }) => all.find((place) => place.id === id) ?? []);
  const hasAny = subtotal.findings.some((it) => it.places.length > 0);
  if (places.length === 0 && (hasAny || !byApp)) return null;
  const aside = ({ id }: { id: string }) => {
    const { statements = 0, timeMs = 0 } = parts.find((part) => part.id === id) ?? {};
    return `${statements > 0 ? `${plural(statements, 'statement')} · ` : ''}${duration(timeMs)}`;
  };
  return (
    <Section title={byApp ? 'Places to fix' : 'Outside the app’s code'}>
      {places.length > 0 ? <PlaceLinks places={places} aside={aside} /> : <Blank title="No findings" />}
    </Section>
  );
}

interface Props {
  readonly of: BreakdownKind;
  readonly name: string;
  readonly route: Route;
  readonly report: Report;
}

export function SubtotalView({ of, name, route, report }: Props) {
  const { file } = paramsOf(route, 'file');
  const only = { [NOUNS[of]]: name, file };
  const loaded = useData((backend) =>
    Promise.all([
      backend.breakdown({ of, name, file, offset: 0, limit: 1, sort: 'timeMs' }),
      backend.units({ ...only, offset: 0, limit: RECENT }),
    ]),
  );
  if (!loaded.data) return <Pending loaded={loaded} />;
  const [breakdown, units] = loaded.data;
  const [subtotal] = breakdown.items;
  if (!subtotal) {
    return (
      <Missing title={`This ${NOUNS[of]} has not been seen`}>
        <a href={href(of)}>See the {of} that have</a>
      </Missing>
    );
  }
  const tone = subtotal.wastedMs > 0 ? 'waste' : undefined;
  return (
    <article>
      <header class="detail-head">
        <div class="tags">
          <span class="tag">{NOUNS[of]}</span>
          {of === 'routes' && <span>{plural(subtotal.units, 'request')}</span>}
          <TestFile name={name} file={subtotal.file} />
        </div>
        <Heading title={name} />
        <Figures
          figures={[
            ['Statements', count(subtotal.statements)],
            ['Avoidable', count(subtotal.wastedStatements), tone],
            ['Database time', duration(subtotal.timeMs)],
            ['Wasted', `${duration(subtotal.wastedMs)} · ${percent(shareWasted(subtotal))}`, tone],
          ]}
        />
      </header>
      <PlacesIn subtotal={subtotal} report={report} byApp={true} />
      <PlacesIn subtotal={subtotal} report={report} byApp={false} />
      {units.total > 0 && (
        <Section title="Requests" aside={units.total > RECENT && <a href={href('units', undefined, only)}>See all</a>}>
          <UnitTable units={units.items} />
        </Section>
      )}
    </article>
  );
}
