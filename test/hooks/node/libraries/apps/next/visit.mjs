// Starts `next start` or `next dev`, and requests each route. Under `next dev` it also edits one.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { setTimeout as sleep } from 'node:timers/promises';

const next = createRequire(import.meta.url).resolve('next/dist/bin/next');
const args = process.argv.slice(2);
const server = spawn(process.execPath, [next, ...args, '-H', '127.0.0.1'], { stdio: 'inherit' });

async function visit(path, method = 'GET') {
  for (; server.exitCode === null; await sleep(100)) {
    const response = await fetch(`http://127.0.0.1:${process.env.PORT}${path}`, { method }).catch(() => {});
    if (response?.ok) return response.text();
    if (response) throw new Error(`${path} gave ${response.status}.`);
  }
  throw new Error('The server has exited.');
}

try {
  await visit('/api/shelves/hush');
  if (args[0] === 'start') for (const path of ['/books/5', '/api/old/hush']) await visit(path);
  else {
    const file = 'app/api/edited/route.js';
    await visit('/api/edited', 'POST');
    writeFileSync(
      file,
      `// These lines move the others.\n\n\n${readFileSync(file, 'utf8').replace('before', 'after')}`,
    );
    while ((await visit('/api/edited', 'POST')) !== 'is-after-edit') await sleep(200);
  }
} finally {
  server.kill();
}
await once(server, 'exit');
