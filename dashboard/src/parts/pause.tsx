// The log and the list of requests grow at their top. The parameter `until` holds them still, across Back and a reload.
import type { Page } from '../../../src/views/views.js';
import { useBackend } from '../data/use-data.js';
import { timeOfDay } from '../format.js';
import { keepParams, type Route, setParams } from '../route.js';

export const untilOf = (route: Route): number | undefined => Number(route.params.get('until')) || undefined;

const resume = () => setParams({ until: undefined, open: undefined });

/** `page` is what the list shows now. */
export function usePause(route: Route, page: Page<unknown> | undefined) {
  const { live } = useBackend();
  const until = untilOf(route);
  const heldAt = live && (until ?? page?.latest);
  const pause = () => keepParams({ until: heldAt });
  const params = new URLSearchParams(route.params);
  if (heldAt) params.set('until', `${heldAt}`);
  return {
    pause,
    /** For the links to other pages of the list, where new rows would only push the others along. */
    held: { ...route, params },
    button: live && (
      <>
        {until && <span class="muted paused">Paused at {timeOfDay(until)}</span>}
        <button
          type="button"
          class={until ? 'pause chosen' : 'pause'}
          disabled={!heldAt}
          onClick={until ? resume : pause}
        >
          {until ? 'Resume' : 'Pause'}
        </button>
      </>
    ),
    /** For a list that is empty. */
    hint: until && `The list is paused at ${timeOfDay(until)}. Press Resume to see what came later.`,
  };
}
