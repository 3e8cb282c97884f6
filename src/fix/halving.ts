// Finds the edits that pass together, in few runs.

export interface Trial<Item> {
  /** Why the items cannot stay together. */
  readonly objection: string | undefined;
  /** Why one of them is of no use, if it is not. */
  whyUseless(item: Item): string | undefined;
}

export interface Sifted<Item, Passed> {
  readonly kept: readonly Item[];
  /** The trial of exactly those. */
  readonly trial: Passed | undefined;
  readonly dropped: ReadonlyMap<Item, string>;
}

/** Tries all at once, and halves a set that fails. Each trial includes what has been kept, so the last to pass is of the whole result. */
export async function sift<Item, Result extends Trial<Item>>(
  items: readonly Item[],
  attempt: (items: readonly Item[]) => Promise<Result>,
): Promise<Sifted<Item, Result>> {
  const kept: Item[] = [];
  const dropped = new Map<Item, string>();
  let passed: Result | undefined;

  /** `known` is the objection to this very trial, where an earlier one has shown it. */
  async function settle(some: readonly Item[], known?: string): Promise<void> {
    const [first, second] = some;
    if (first === undefined) return;
    const trial = known === undefined ? await attempt([...kept, ...some]) : undefined;
    const spoiled = kept.some((item) => trial?.whyUseless(item))
      ? 'it brought back a loop that another edit ends'
      : undefined;
    const objection = known ?? trial?.objection ?? spoiled;
    if (objection === undefined) return keepUseful(some, trial as Result);
    if (second === undefined) return void dropped.set(first, objection);
    const half = some.slice(0, Math.ceil(some.length / 2));
    await settle(half);
    await settle(some.slice(half.length), half.every((item) => kept.includes(item)) ? objection : undefined);
  }

  async function keepUseful(some: readonly Item[], trial: Result): Promise<void> {
    for (const item of some) {
      const why = trial.whyUseless(item);
      if (why !== undefined) dropped.set(item, why);
    }
    const useful = some.filter((item) => !dropped.has(item));
    if (useful.length < some.length) return settle(useful);
    kept.push(...some);
    passed = trial;
  }

  await settle(items);
  return { kept, trial: passed, dropped };
}
