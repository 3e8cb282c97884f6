import { placesOf } from '../../../src/places/place.js';
import type { Report } from '../../../src/report/report.js';
import type { UnitDetail } from '../../../src/views/views.js';
import { useBackend, useData } from '../data/use-data.js';
import { PlaceLinks } from '../findings/place-links.js';
import { bytes, count, duration, plural, timeOfDay } from '../format.js';
import { Figures, Heading, Missing, Pending } from '../parts/layout.js';
import { LinkTo, LogLink } from '../parts/links.js';
import { href, type Route } from '../route.js';
import { Waterfall } from './waterfall.js';

const KINDS: Record<UnitDetail['kind'], string> = {
  trace: 'one trace',
  scope: 'one scope',
  burst: 'statements close in time',
  request: 'one request',
  graphql: 'one GraphQL operation',
  job: 'one job',
  command: 'one command',
  test: 'one test',
};

export function UnitView({
  id,
  route,
  report,
}: {
  readonly id: string;
  readonly route: Route;
  readonly report: Report;
}) {
  const { live } = useBackend();
  const loaded = useData((backend) => backend.unit(id));
  const unit = loaded.data;
  if (!loaded.ready) return <Pending loaded={loaded} />;
  if (!unit) {
    return (
      <Missing title={live ? 'This request is no longer kept' : 'This request is not in the file'}>
        Only the recent ones are, and an example for each finding. <a href={href('units')}>See them</a>
      </Missing>
    );
  }
  const places = placesOf(report.findings).filter(({ id }) => unit.places.includes(id));
  return (
    <article>
      <header class="detail-head">
        <div class="tags">
          <span class="tag">{KINDS[unit.kind]}</span>
          {unit.errors > 0 && <span class="tag error">{plural(unit.errors, 'error')}</span>}
          <span>started at {timeOfDay(unit.start)}</span>
          <span>{plural(unit.connections, 'connection')}</span>
          <LinkTo view="routes" id={unit.route}>
            All of this route
          </LinkTo>
          <LinkTo view="tests" id={unit.scope} params={{ file: unit.testFile }} isName>
            {unit.scope}
          </LinkTo>
          <LogLink only={{ unit: id }} />
        </div>
        <Heading title={unit.label || 'Unnamed'} />
        <Figures
          figures={[
            ['Duration', duration(unit.durationMs)],
            ['Database time', duration(unit.timeMs)],
            ['Statements', count(unit.statements)],
            ['Round trips', count(unit.roundTrips)],
            ['Rows', count(unit.rows)],
            ['Bytes', bytes(unit.bytes)],
          ]}
        />
      </header>
      <PlaceLinks places={places} most={3} />
      <Waterfall unit={unit} route={route} />
      {unit.timeline.length < unit.statements && (
        <p class="note">
          The waterfall holds {count(unit.timeline.length)} of the {count(unit.statements)} statements.
        </p>
      )}
    </article>
  );
}
