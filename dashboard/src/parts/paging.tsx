import { count } from '../format.js';
import { type Route, setParams, withParams } from '../route.js';

const LIMIT = 50;

export function pageOf(route: Route): { offset: number; limit: number } {
  const offset = Math.trunc(Number(route.params.get('offset')));
  return { offset: offset > 0 && offset <= 1e9 ? offset : 0, limit: LIMIT };
}

export function Pager({ route, total }: { readonly route: Route; readonly total: number }) {
  const { offset } = pageOf(route);
  if (offset === 0 && total <= LIMIT) return null;
  const previous = offset < total ? Math.max(0, offset - LIMIT) : 0;
  return (
    <nav class="pager" aria-label="Pages">
      {offset < total && (
        <span>{`${count(offset + 1)}–${count(Math.min(total, offset + LIMIT))} of ${count(total)}`}</span>
      )}
      {offset > 0 && (
        <a class="button" href={withParams(route, { offset: previous })}>
          Previous
        </a>
      )}
      {offset + LIMIT < total && (
        <a class="button" href={withParams(route, { offset: offset + LIMIT })}>
          Next
        </a>
      )}
    </nav>
  );
}

export function Search({ route, label }: { readonly route: Route; readonly label: string }) {
  return (
    <input
      type="search"
      aria-label={label}
      aria-keyshortcuts="/"
      placeholder={label}
      maxLength={1000}
      spellcheck={false}
      value={route.params.get('search') ?? ''}
      onInput={(event) => setParams({ search: event.currentTarget.value })}
    />
  );
}
