import { createRequire } from 'node:module';

// An import would have Node scan the package's source for its exports first.
const parser: typeof import('libpg-query') = createRequire(import.meta.url)('libpg-query');

export const { loadModule, parseSync, scanSync } = parser;
