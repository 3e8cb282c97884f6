import { expect, test } from 'vitest';
import { withoutCredentials } from '../../src/executions/test-names.js';
import { matchesFile, matchesRoute } from '../../src/policy/patterns.js';

test.each([
  ['app/**/*.py', 'app/views.py', true],
  ['app/**/*.py', 'app/shop/.old/views.py', true],
  ['app/*.py', 'app/shop/views.py', false],
  ['app/*', 'app/shop/views.py', true],
  ['*_legacy.py', 'app/shop/views_legacy.py', true],
  ['./app/', 'app/views.py', true],
  ['app\\shop', 'app/shop/views.py', true],
  ['app', 'apple/views.py', false],
  ['src/*.{js,ts}', 'src/a.ts', true],
  ['app/(shop)/[id]', 'app/(shop)/[id]/page.tsx', true],
  ['app/[id]', 'app/i/page.tsx', false],
  ['**/shop-core/**', '/srv/.venv/site-packages/shop-core/a.py', true],
  ['**/shop-core/**', '../../node_modules/shop-core/a.js', true],
  ['../lib/**', '../lib/a.js', true],
  ['shop-*.jar', 'shop-1.2.jar/com/shop/Books.java', true],
  ['!app', 'lib/a.py', false],
])('the glob %s and the file %s: %s', (glob, file, matches) => expect(matchesFile(glob, file)).toBe(matches));

test.each([
  ['/admin/*', 'GET /admin/books/:id', true],
  ['/admin/*', '/admin/books', true],
  ['POST /admin/*', 'GET /admin/books', false],
  ['/admin/*', 'GET /shop/admin/books', false],
  ['/books/{id}', 'PUT /books/{id}', true],
  ['job *', 'job send_digest', true],
])('the pattern %s and the route %s: %s', (pattern, route, matches) =>
  expect(matchesRoute(pattern, route)).toBe(matches),
);

test.each([
  'test_reset[postgres://me:§@db/x]',
  'test_reset[redis://:§@db:6379-1]',
  'test_reset[postgres://me:§/§@§@db/x]',
  'resets postgres://me:§ §@db/x',
  'cut short at postgres://me:§',
  'opens me:§@tcp(db)/x',
  'opens jdbc:postgresql://db/x?user=me&password=§&ssl=true',
  'test_dsn[host=db PGPASSWORD=§]',
  "opens host=db password='§ §' user=me",
  'logs in with {"api_key": "§"}',
  'sends Bearer §',
  'clones https://§§§@git.example.com/a',
])('%s loses its credential, once and for all', (name) => {
  const shown = withoutCredentials(name.replaceAll('§', 'hunter22'));
  expect(shown).not.toContain('hunter');
  expect(shown).toContain('***');
  expect(withoutCredentials(shown)).toBe(shown);
});

test.each([
  'rejects a password: too short',
  'Basic authentication fails',
  'opens http://localhost:3000',
  'opens http://localhost:3000/a as me@example.com',
  'tests/test_a.py::test_token[a@example.com]',
])('%s stays as it is', (name) => expect(withoutCredentials(name)).toBe(name));
