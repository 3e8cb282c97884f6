import { shownId } from '../../../src/places/place.js';
import type { Report } from '../../../src/report/report.js';
import { describeWhy, type WhyAnswer } from '../../../src/why/wording.js';
import { useBackend, useData } from '../data/use-data.js';
import { arrows } from '../format.js';
import { Blank, Heading, Pending, Section } from '../parts/layout.js';
import { Search } from '../parts/paging.js';
import { href, type Route } from '../route.js';
import { SqlLine } from '../sql/sql.js';

function Answer({ answer: { heading, items, notes } }: { readonly answer: WhyAnswer }) {
  return (
    <Section title={heading}>
      {items.length > 0 && (
        <ul class="card list">
          {items.map(({ title, sql, sentences, place }) => (
            <li class="repeat">
              <strong>{title}</strong>
              <SqlLine sql={sql} />
              <p>{arrows(sentences.join(' '))}</p>
              {place && <a href={href('findings', shownId(place))}>See the place and its cure</a>}
            </li>
          ))}
        </ul>
      )}
      {notes.map((note) => (
        <p class="note">{note}</p>
      ))}
    </Section>
  );
}

/** For a table or a line, each repeated statement and why it was or was not reported. */
export function WhyView({ route, report }: { readonly route: Route; readonly report: Report }) {
  const { verdict } = useBackend();
  const text = route.params.get('search')?.trim();
  const loaded = useData(async (backend) => (text ? backend.why(text) : undefined), text);
  return (
    <>
      <header class="view-head">
        <Heading title="Why" />
        <div class="controls">
          <Search route={route} label="A table, a file or FILE:LINE" />
        </div>
      </header>
      {!text && (
        <Blank title="Ask about a table or a line">
          See each repeated statement, and why it was or was not reported.
        </Blank>
      )}
      {text &&
        (loaded.data ? <Answer answer={describeWhy(loaded.data, report, verdict)} /> : <Pending loaded={loaded} />)}
    </>
  );
}
