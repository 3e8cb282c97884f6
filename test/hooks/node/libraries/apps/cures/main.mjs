// Serves each of the named cases in a request of its own, and prints the answers.
import { once } from 'node:events';
import { createServer } from 'node:http';

const names = process.argv.slice(2);
const cases = {};
for (const name of names) cases[name] = (await import(`./${name}.case.mjs`)).default;
const server = createServer(async ({ url }, response) => response.end(JSON.stringify(await cases[url.slice(1)]())));
await once(server.listen(0, '127.0.0.1'), 'listening');
const answers = {};
for (const name of names)
  answers[name] = await (await fetch(`http://127.0.0.1:${server.address().port}/${name}`)).json();
process.stdout.write(`ANSWERS ${JSON.stringify(answers)}\n`, () => process.exit(0));
