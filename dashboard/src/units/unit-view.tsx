import type { Report } from '../../../src/findings/report.js';
import type { UnitDetail } from '../../../src/findings/source.js';
import { useBackend, useData } from '../data/use-data.js';
import { arrows, bytes, count, duration, plural, timeOfDay } from '../format.js';
import { Figures, Heading, Missing, Pending } from '../parts/layout.js';
import { RuleTag } from '../parts/rule-tag.js';
import { href } from '../route.js';
import { Waterfall } from './waterfall.js';

const KINDS: Record<UnitDetail['kind'], string> = {
  trace: 'one trace',
  scope: 'one scope',
  burst: 'statements close in time',
  request: 'one request',
  test: 'one test',
};

export function UnitView({ id, report }: { readonly id: string; readonly report: Report }) {
  const { live } = useBackend();
  const loaded = useData((backend) => backend.unit(id));
  const unit = loaded.data;
  if (!loaded.ready) return <Pending loaded={loaded} />;
  if (!unit) {
    return (
      <Missing title={live ? 'This unit of work is no longer kept' : 'This unit of work is not in the file'}>
        Only the recent ones are. <a href={href('units')}>See them</a>
      </Missing>
    );
  }
  const findings = report.findings.filter((finding) => unit.findings.some(({ id }) => id === finding.id));
  return (
    <article>
      <header class="detail-head">
        <div class="tags">
          <span class="tag">{KINDS[unit.kind]}</span>
          {unit.errors > 0 && <span class="tag error">{plural(unit.errors, 'error')}</span>}
          <span>started at {timeOfDay(unit.start)}</span>
          <span>{plural(unit.connections, 'connection')}</span>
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
      {findings.length > 0 && (
        <ul class="unit-findings">
          {findings.map((finding) => (
            <li key={finding.id}>
              <RuleTag finding={finding} /> <a href={href('findings', finding.id)}>{arrows(finding.title)}</a>
            </li>
          ))}
        </ul>
      )}
      <Waterfall unit={unit} />
      {unit.timeline.length < unit.statements && (
        <p class="note">The waterfall holds the first {count(unit.timeline.length)} statements.</p>
      )}
    </article>
  );
}
