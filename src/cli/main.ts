#!/usr/bin/env node
import { setTimeout as sleep } from 'node:timers/promises';
import { warmUp } from '../engine/spawn.js';
import { printable, printableLines } from '../formats/text.js';
import { UserError } from '../user-error.js';

const STOP_FLUSH_MS = 500;

/** Each command is loaded only when it runs, to keep the start quick. */
async function run(): Promise<number> {
  if (process.argv[2] === 'check' || process.argv[2] === 'serve') warmUp();
  const { parseArguments } = await import('./arguments.js');
  const invocation = parseArguments(process.argv.slice(2), process.env);
  switch (invocation?.name) {
    case 'serve':
      return (await import('./serve.js')).serve(invocation.flags, invocation.operands);
    case 'check':
      return (await import('./check.js')).check(invocation.flags, invocation.operands);
    case 'fix':
      return (await import('./fix.js')).fix(invocation.flags, invocation.operands, invocation.ids ?? []);
    case 'analyze':
      return (await import('./analyze.js')).analyze(invocation.flags, invocation.operands);
    case 'hooks':
      return (await import('./hooks.js')).writeHooks(invocation.operands[0] ?? '');
    case 'mcp':
      return (await import('./mcp.js')).mcp(invocation.flags, invocation.operands);
    case undefined:
      return 0;
  }
}

/** A fault of our own is no verdict. Node's exit code for it, 1, would read as a breached budget. */
function explain(error: unknown): number {
  if (error instanceof UserError) {
    process.stderr.write(`pgsleuth: ${printable(error.message)}\n`);
    return error.exitCode;
  }
  process.stderr.write(
    `pgsleuth: internal error: ${printableLines(`${error instanceof Error ? error.stack : error}`).join('\n')}\n`,
  );
  return 3;
}

const streams = [process.stdout, process.stderr];
// A reader that has gone, such as `head`, must not end the proxy or change the verdict.
for (const stream of streams) stream.on('error', () => {});
process.on('uncaughtException', (error) => process.exit(explain(error)));

const exitCode = await run().catch(explain);
const flushed = Promise.all(streams.map((stream) => new Promise((resolve) => stream.write('', resolve))));
// A report is worth any wait for a slow reader, but a sidecar that was told to stop must stop.
await (process.argv[2] === 'serve' ? Promise.race([flushed, sleep(STOP_FLUSH_MS)]) : flushed);
process.exit(exitCode);
