import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';
import { count } from '../format.js';

interface Props<Item> {
  readonly items: readonly Item[];
  readonly most: number;
  children(item: Item): ComponentChildren;
}

/** The first items of a list, and the rest at a click. It stands inside the list's own element. */
export function Few<Item>({ items, most, children }: Props<Item>) {
  const [all, setAll] = useState(false);
  const folds = items.length > most + 1;
  return (
    <>
      {items.slice(0, folds && !all ? most : undefined).map((item) => children(item))}
      {folds && (
        <li class="more">
          <button type="button" class="quiet" aria-expanded={all} onClick={() => setAll(!all)}>
            {all ? 'Show fewer' : `Show all ${count(items.length)}`}
          </button>
        </li>
      )}
    </>
  );
}
