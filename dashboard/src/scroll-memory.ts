// Brings the reader back to where they were, after Back, Forward or a reload. The browser cannot do that itself, as a
// view's rows arrive later, and may have moved. Each row that can be returned to has a `data-row`.
import { useLayoutEffect } from 'preact/hooks';
import { replaceEntry } from './route.js';

/** How far the page was scrolled, and where in the window one of its rows stood. */
interface Position {
  readonly y: number;
  readonly row?: string;
  readonly top: number;
}

const SETTLE_MS = 150;
const GIVE_UP_MS = 10_000;
const OWN_MOVES = ['wheel', 'touchstart', 'keydown', 'pointerdown'];

const allRows = () => [...document.querySelectorAll<HTMLElement>('[data-row]')];
const topOf = (row: Element) => row.getBoundingClientRect().top;

/** The row that was clicked, or else the first in the window. At the top of the page, new rows are to come into view. */
function positionAt(target: EventTarget | null): Position {
  const clicked = target instanceof Element ? target.closest<HTMLElement>('[data-row]') : null;
  const named = allRows().find(({ dataset }) => dataset.row === clicked?.dataset.row);
  const row = named ?? (scrollY > 0 ? allRows().find((it) => topOf(it) >= 0) : undefined);
  return { y: scrollY, row: row?.dataset.row, top: row ? topOf(row) : 0 };
}

/** False while the page lacks the row, or is too short. */
function returnTo({ y, row, top }: Position): boolean {
  const element = allRows().find(({ dataset }) => dataset.row === row);
  const wanted = Math.max(0, element ? scrollY + topOf(element) - top : y);
  scrollTo(0, wanted);
  return (row === undefined || element !== undefined) && Math.abs(scrollY - wanted) < 1;
}

// This is noted on arrival, because the entry may get a position while a slow view is still loading.
let hadPosition = history.state?.position !== undefined;
addEventListener('hashchange', () => {
  hadPosition = history.state?.position !== undefined;
});

/** True if the reader has been on this entry of the history before. */
export const isReturn = (): boolean => hadPosition;

/** A view that is visited for the first time starts at its top. */
export function useScrollMemory(visit: number): void {
  useLayoutEffect(() => {
    const listening = new AbortController();
    const listen = (type: string, listener: (event: Event) => void) =>
      addEventListener(type, listener, { capture: true, passive: true, signal: listening.signal });
    let wanted: Position | undefined = history.state?.position;
    let timer: number | undefined;

    const arrived = () => {
      wanted = undefined;
    };
    const growth = new ResizeObserver(() => wanted && returnTo(wanted) && arrived());
    const giveUp = setTimeout(arrived, GIVE_UP_MS);
    function remember(event?: Event): void {
      clearTimeout(timer);
      if (!wanted) replaceEntry({ position: positionAt(event?.target ?? null) });
    }

    history.scrollRestoration = 'manual';
    scrollTo(0, 0);
    growth.observe(document.querySelector('main') ?? document.body);
    for (const type of OWN_MOVES) listen(type, arrived);
    listen('click', remember);
    listen('beforeunload', remember);
    listen('popstate', () => clearTimeout(timer));
    listen('scroll', () => {
      clearTimeout(timer);
      timer = setTimeout(remember, SETTLE_MS);
    });
    return () => {
      listening.abort();
      growth.disconnect();
      clearTimeout(timer);
      clearTimeout(giveUp);
    };
  }, [visit]);
}
