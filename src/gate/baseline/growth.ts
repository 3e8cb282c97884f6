/** A figure has grown when it passes `factor` times the recorded one, and gains `by` or more. */
export interface Growth {
  readonly factor: number;
  readonly by: number;
}

export const DEFAULT_GROWTH: Growth = { factor: 2, by: 20 };

/** The highest figure that has not grown. */
export const ceilingOf = (recorded: number, { factor, by }: Growth) =>
  Math.max(Math.floor(recorded * factor), recorded + by - 1);
