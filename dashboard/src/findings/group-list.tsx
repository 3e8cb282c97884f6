import { describeGroup, type PlaceGroup } from '../../../src/places/groups.js';
import { lineOf, ORIGIN_LABELS, whereOf } from '../../../src/places/labels.js';
import { type NamedPlace, shownId } from '../../../src/places/place.js';
import { arrows, duration, plural, sentence, times } from '../format.js';
import { Few } from '../parts/few.js';
import { RuleTag } from '../parts/rule-tag.js';
import { href } from '../route.js';
import { VerdictTag } from './verdict.js';

interface Shared {
  /** The largest saving, which fills the bar. */
  readonly most: number;
  /** What became of it since the last Clear. */
  fateOf?(place: NamedPlace): 'new' | 'still here' | undefined;
}

function Saving({ saved, most }: { readonly saved: PlaceGroup['saved']; readonly most?: number }) {
  return (
    <div class="cost">
      <strong>{duration(saved.timeMs)}</strong>
      <span>
        {saved.statements > 0 ? plural(saved.statements, 'statement') : saved.rows > 0 && plural(saved.rows, 'row')}
      </span>
      {most !== undefined && <span class="meter" style={{ '--share': most > 0 ? saved.timeMs / most : 0 }} />}
    </div>
  );
}

const Line = ({ text }: { readonly text: string | undefined }) => text && <code class="line-of">{text}</code>;

function PlaceRow({ place, most, fateOf, member }: Shared & { readonly place: NamedPlace; readonly member?: true }) {
  const { routes, origin } = place;
  const fate = fateOf?.(place);
  const Title = member ? 'h3' : 'h2';
  return (
    <a class={`finding-row ${place.confidence}`} href={href('findings', shownId(place))} data-row={place.id}>
      <div>
        <Title class="title">{arrows(place.title)}</Title>
        {!member && <p class="message">{sentence(place.message)}</p>}
        <div class="tags">
          <RuleTag finding={place} />
          <VerdictTag id={place.id} />
          {fate && <span class={fate === 'new' ? 'tag new' : 'tag'}>{fate}</span>}
          {origin !== 'app' && <span class="tag">{ORIGIN_LABELS[origin]}</span>}
          <Line text={whereOf(place)} />
          {place.sessionLoads && <span class="tag">from a test’s session</span>}
          {place.confidence !== 'high' && <span>{place.confidence} confidence</span>}
          {place.occurrences > 1 && <span>seen {times(place.occurrences)}</span>}
          {routes[0] && <span class="clip">{routes[0] + (routes.length > 1 ? ` +${routes.length - 1}` : '')}</span>}
        </div>
      </div>
      <Saving saved={place.cost} most={member ? undefined : most} />
    </a>
  );
}

function Group({ group, ...shared }: Shared & { readonly group: PlaceGroup }) {
  const { places, at, saved } = group;
  if (places.length === 1) return <PlaceRow place={places[0]} {...shared} />;
  return (
    <>
      <div class={places.some(({ confidence }) => confidence === 'high') ? 'group-head high' : 'group-head'}>
        <div>
          <h2>{describeGroup(group)}</h2>
          <Line text={at && lineOf(at)} />
        </div>
        <Saving saved={saved} most={shared.most} />
      </div>
      <ul class="members">
        <Few items={places} most={3}>
          {(place) => (
            <li key={place.id}>
              <PlaceRow place={place} member {...shared} />
            </li>
          )}
        </Few>
      </ul>
    </>
  );
}

export function GroupList({ groups, ...shared }: Shared & { readonly groups: readonly PlaceGroup[] }) {
  return (
    <ol class="card list groups">
      {groups.map((group) => (
        <li key={group.places[0].id}>
          <Group group={group} {...shared} />
        </li>
      ))}
    </ol>
  );
}
