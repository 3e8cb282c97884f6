// Starts report.cjs in each way that would lose the hook.
const { execFileSync, execSync, fork, spawn } = require('node:child_process');
const { once } = require('node:events');
const { Worker } = require('node:worker_threads');

const stdio = 'inherit';
const bare = { DATABASE_URL: process.env.DATABASE_URL };

async function main() {
  await once(fork('report.cjs', ['forked'], { env: { ...process.env, NODE_OPTIONS: '--no-warnings' } }), 'exit');
  execFileSync(process.execPath, ['report.cjs', 'bare'], { env: bare, stdio });
  execSync('echo NODE_OPTIONS=text && A="b; c" NODE_OPTIONS="--no-warnings" node report.cjs assigned', { stdio });
  await once(spawn('export NODE_OPTIONS=; node report.cjs exported', { shell: true, stdio }), 'exit');
  await once(new Worker('./report.cjs', { argv: ['thread'], env: bare }), 'exit');
  // A program with no hook is pointed at the proxy.
  execSync('echo "shell $DATABASE_URL"', { stdio });
}
main();
