// An app that takes its URL from its first argument, and does the steps that follow. It hides every error.
import { once } from 'node:events';
import pg from 'pg';

const [url, ...steps] = process.argv.slice(2);
let client;

for (const step of ['connect', ...steps]) {
  if (step === 'connect') {
    client = new pg.Client(url).on('error', () => {});
    await client.connect().catch(() => {});
  } else if (step === 'end') await client.end();
  else if (step === 'wait') {
    console.log('waiting');
    await once(process.stdin, 'data');
  } else await client.query(step).catch(() => {});
}
await client.end();
process.stdin.destroy();
