import type { BreakdownQuery } from '../../../src/findings/source.js';

export type BreakdownKind = BreakdownQuery['of'];

export const NOUNS: Record<BreakdownKind, 'route' | 'test'> = { routes: 'route', tests: 'test' };
