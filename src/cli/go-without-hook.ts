// Go's hook is compiled in, so a program that was built before the run has none. This tells the user how to get it.
import { existsSync } from 'node:fs';
import type { HookNote } from '../executions/traffic.js';
import type { Destinations } from '../proxy/destinations.js';
import type { Report } from '../report/report.js';
import type { RunEnding } from './behind.js';
import { isGoProgram } from './program.js';

const NOTE: HookNote = {
  runtime: 'go',
  kind: 'stepped-aside',
  detail:
    'the program was built without the hook, and was judged from its traffic alone. To get lines, build it within ' +
    `the command, as in: -- sh -c 'go build -o app . && ./app'. Do not replace GOFLAGS or give -toolexec there`,
};

/** A note if the app is written in Go, and no hook described any of its work or has said why not. */
export async function noteGoWithoutHook(
  [file = '']: readonly string[],
  { programs, notes }: RunEnding,
  run: { readonly destinations: Destinations; report(): Promise<Report> },
): Promise<HookNote | undefined> {
  if (notes.some(({ runtime }) => runtime === 'go')) return undefined;
  const peers = programs.flatMap(({ isGo, peers }) => (isGo ? [...peers.values()] : []));
  // A brief program may end before it is seen, and only Linux shows programs at all.
  const isGoApp =
    existsSync('go.mod') ||
    isGoProgram(file) ||
    (await Promise.all(peers.map((peer) => run.destinations.isOwn(peer)))).includes(true);
  if (!isGoApp) return undefined;
  const { hooked, unhooked } = (await run.report()).coverage;
  return hooked === 0 && unhooked > 0 ? NOTE : undefined;
}
