import { readFile } from 'node:fs/promises';

/** The files that Vite writes, with their media types. */
export const ASSETS = {
  'index.html': 'text/html; charset=utf-8',
  'app.js': 'text/javascript; charset=utf-8',
  'app.css': 'text/css; charset=utf-8',
  'icon.svg': 'image/svg+xml',
} as const;
export type Asset = keyof typeof ASSETS;

// The path goes by the package's root, so that it holds from src/ and from dist/.
export const readAsset = (name: Asset): Promise<string> =>
  readFile(new URL(`../../dist/dashboard/${name}`, import.meta.url), 'utf8');

/** Forbids all that `allowed` does not name, and any assignment of markup from script. */
export const contentPolicy = (...allowed: string[]): string =>
  [
    "default-src 'none'",
    ...allowed,
    "base-uri 'none'",
    "form-action 'none'",
    "require-trusted-types-for 'script'",
  ].join('; ');
