/** The index of the first item for which `reached` holds, given that it holds for all later ones. */
export function firstWhere<Item>(items: readonly Item[], reached: (item: Item) => boolean): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (reached(items[middle] as Item)) high = middle;
    else low = middle + 1;
  }
  return low;
}

export function sameItems<Item>(a: readonly Item[], b: readonly Item[]): boolean {
  if (a.length !== b.length) return false;
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return false;
  return true;
}

export function pushTo<Name, Item>(lists: Map<Name, Item[]>, name: Name, item: Item): void {
  const list = lists.get(name);
  if (list) list.push(item);
  else lists.set(name, [item]);
}

/** The items that share a name, in the order in which the names first come. */
export function grouped<Item>(items: readonly Item[], nameOf: (item: Item) => unknown): Item[][] {
  const groups = new Map<unknown, Item[]>();
  for (let at = 0; at < items.length; at++) pushTo(groups, nameOf(items[at] as Item), items[at] as Item);
  return [...groups.values()];
}

export function total<Item>(items: readonly Item[], figure: (item: Item) => number): number {
  return items.reduce((sum, item) => sum + figure(item), 0);
}

export const median = (values: readonly number[]) => values.toSorted((a, b) => a - b)[values.length >> 1] ?? 0;

/** What `cache` holds for `owner`, made and stored first if it holds nothing. */
export function remembered<Owner extends object, Value>(
  cache: WeakMap<Owner, Value>,
  owner: Owner,
  make: (owner: Owner) => NoInfer<Value>,
): Value {
  let value = cache.get(owner);
  if (value === undefined) {
    value = make(owner);
    cache.set(owner, value);
  }
  return value;
}

/** A function that is worked out once for each object. */
export function memoised<Owner extends object, Value>(make: (owner: Owner) => Value): (owner: Owner) => Value {
  const cache = new WeakMap<Owner, Value>();
  return (owner) => remembered(cache, owner, make);
}

/** Cuts a list between any two neighbours that do not go together. */
export function stretches<Item>(items: readonly Item[], goesOn: (last: Item, next: Item) => boolean): Item[][] {
  const found: Item[][] = [];
  for (let from = 0, at = 1; at <= items.length; at++) {
    if (at < items.length && goesOn(items[at - 1] as Item, items[at] as Item)) continue;
    found.push(items.slice(from, at));
    from = at;
  }
  return found;
}
