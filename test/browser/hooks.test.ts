// In each app two routes have the same loop, through one `query()` helper. The second route caches its answer.
import { delimiter, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { QUICK } from '../hooks/jvm/support.js';
import { compile, libraries } from '../hooks/jvm/works.js';
import { install, python } from '../hooks/python/support.js';
import { follow, goTo, textOf, useBrowser } from './browser.js';
import { appFolder, servedApp } from './served.js';

const open = useBrowser();

async function java() {
  const folder = appFolder('jvm');
  const sources = [join(folder, 'src/shop/Shelf.java')];
  const jars = await libraries('conformance');
  await compile(folder, 'target/classes', sources, jars);
  // The hook looks for a class's source beside the class, and the app runs in a copy of its folder.
  return ['java', ...QUICK, '-cp', `target/classes${delimiter}${jars}`, 'shop.Shelf'];
}

test.each([
  ['jvm', java],
  ['python', () => install().then(() => [python, 'shelf.py'])],
  ['node', () => [process.execPath, 'shelf.js']],
  ['ruby', () => ['ruby', 'shelf.rb']],
  // `go run` ignores a SIGINT that is not sent to its whole group.
  ['go', () => ['sh', '-c', 'go build && exec ./shelf']],
  ['php', () => ['sh', '-c', 'exec php -S 127.0.0.1:$PORT shelf.php']],
])(
  'with the %s hook, each route leads to its own line, and one that sends no SQL any more is cured',
  async (name, command) => {
    const app = await servedApp(name, await command());
    onTestFinished(app.remove);
    await app.start();
    await app.visit('/books', '/featured');
    const page = await open(app.http);
    await textOf(page).toContain('1 finding, 2 places to fix');

    for (const route of ['books', 'featured']) {
      const isOwnLine = () => textOf(page, '.excerpt .here').toMatch(new RegExp(`in ${route}$`));
      await goTo(page, 'routes');
      await follow(page, `GET /${route}`);
      await follow(page, 'books.author_id → authors.id');
      await isOwnLine();
      await follow(page, 'See it in the waterfall');
      await textOf(page, 'h1').toBe(`GET /${route}`);
      await follow(page, 'See the cause and the cure');
      await isOwnLine();
      await follow(page, `${route === 'books' ? 8 : 4} log lines`);
      await page.locator('.disclose').last().click();
      expect(await page.locator('.opened pre').innerText()).toMatch(/WHERE id = 2981$/);
      await follow(page, 'Its finding');
      await isOwnLine();
    }

    await page.getByRole('button', { name: 'Clear' }).click();
    await textOf(page, '.before-after').toContain('Repeat the click');
    await app.visit('/featured');
    await textOf(page, '.before-after').toMatch(
      /1 gone, 1 not repeated.*gone.*GET \/featured.*not repeated.*GET \/books/s,
    );
  },
);
