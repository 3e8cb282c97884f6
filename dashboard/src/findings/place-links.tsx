import { ORIGIN_LABELS, whereOf } from '../../../src/places/labels.js';
import { type NamedPlace, shownId } from '../../../src/places/place.js';
import { arrows } from '../format.js';
import { Few } from '../parts/few.js';
import { RuleTag } from '../parts/rule-tag.js';
import { href } from '../route.js';

interface Props {
  readonly places: readonly NamedPlace[];
  /** How many are shown at first. */
  readonly most?: number;
  /** What stands at the end of each row. */
  aside?(place: NamedPlace): string;
}

/** Places, a line each, as other pages lead to them. */
export function PlaceLinks({ places, aside, most = 6 }: Props) {
  if (places.length === 0) return null;
  return (
    <ul class="card list facts finding-links">
      <Few items={places} most={most}>
        {(place) => (
          <li key={place.id}>
            <RuleTag finding={place} />
            <a href={href('findings', shownId(place))}>{arrows(place.title)}</a>
            {place.origin !== 'app' && <span class="tag">{ORIGIN_LABELS[place.origin]}</span>}
            {place.source && <code class="muted">{whereOf(place)}</code>}
            {aside && <span class="aside">{aside(place)}</span>}
          </li>
        )}
      </Few>
    </ul>
  );
}
