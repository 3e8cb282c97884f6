export const FAIL_ON = ['high', 'medium', 'none'] as const;
export type FailOn = (typeof FAIL_ON)[number];
