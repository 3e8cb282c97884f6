import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';

const root = join(import.meta.dirname, '..');
const manual = readdirSync(join(root, 'docs'), { recursive: true }).filter((name) => name.endsWith('.md'));
const pages = [
  'README.md',
  'CHANGELOG.md',
  'test/README.md',
  'src/hooks/README.md',
  ...manual.map((it) => `docs/${it}`),
];

const proseOf = (file) => readFileSync(file, 'utf8').replace(/```.*?```/gs, '');

/** The anchors that GitHub gives a page's headings. */
const anchorsOf = (file) =>
  [...proseOf(file).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

function isBroken(link, page) {
  const [path, anchor] = link.split('#');
  const target = path ? join(root, dirname(page), path) : join(root, page);
  return !existsSync(target) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
}

test('every link in the docs leads to a file, and to a heading that it has', () => {
  const links = pages.flatMap((page) =>
    [...proseOf(join(root, page)).matchAll(/\]\((?!https?:)([^)\s]+)\)/g)].map(([, link]) => ({ page, link })),
  );
  expect(links.length).toBeGreaterThan(pages.length);
  expect(links.filter(({ link, page }) => isBroken(link, page))).toEqual([]);
});
