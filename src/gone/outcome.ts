// The dashboard shares this file, so it imports nothing.

/** Why a place that was not found again cannot be called gone. */
export const DOUBTS = {
  'still-sent': 'its statement is still sent, too few times to report',
  failed: 'its request, job or test failed',
  'too-few-rows': 'there were too few rows to loop over',
} as const;

/** What became of a known place's units in this run. A place whose units did not run has none. */
export interface Rerun {
  readonly place: string;
  /** `tried`: a unit ran again and succeeded, and the place would have shown there. */
  readonly outcome: 'tried' | keyof typeof DOUBTS;
}

export interface Absence {
  readonly isGone: boolean;
  /** Absent if it is gone, or did not run. */
  readonly doubt?: string;
}

/** Says of a known place that was not found again, by its key, whether it is gone. */
export function absences(reruns: readonly Rerun[]): (key: string) => Absence {
  const outcomes = new Map(reruns.map(({ place, outcome }) => [place, outcome]));
  return (key) => {
    const outcome = outcomes.get(key);
    return outcome === 'tried' ? { isGone: true } : { isGone: false, doubt: outcome && DOUBTS[outcome] };
  };
}
