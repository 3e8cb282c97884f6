// Scoring a full window can take seconds, so it is written as a generator that pauses between its steps.

export type Steps<Result> = Generator<void, Result>;

/** Runs all the steps that are left. */
export function complete<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}
