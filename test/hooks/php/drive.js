// Starts a server, prints its answer for each path, and stops it.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

const [port, paths, command, ...args] = process.argv.slice(2);
const server = spawn(command, args, { detached: true, stdio: ['ignore', 2, 2] });

async function isListening() {
  const socket = connect(Number(port), '127.0.0.1');
  return once(socket, 'connect').then(
    () => socket.destroy(),
    () => false,
  );
}

while (!(await isListening())) {
  if (server.exitCode !== null) process.exit(3);
  await sleep(25);
}
try {
  for (const path of paths.split(' ')) {
    const response = await fetch(`http://127.0.0.1:${port}${path}`);
    console.log(`${path} ${response.status} ${(await response.text()).replace(/\s+/g, ' ').slice(0, 300)}`);
  }
} finally {
  process.kill(-server.pid);
}
