import type { BreakdownQuery } from '../../../src/views/views.js';

export type BreakdownKind = BreakdownQuery['of'];

export const NOUNS: Record<BreakdownKind, 'route' | 'test'> = { routes: 'route', tests: 'test' };
