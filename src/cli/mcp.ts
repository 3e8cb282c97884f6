import { finished } from 'node:stream/promises';
import { serveStdio } from '@modelcontextprotocol/server/stdio';
import { withEdits } from '../edits/with-edits.js';
import { loadSettings } from '../gate/config/settings.js';
import { captureSource } from '../mcp/capture-source.js';
import { dashboardSource } from '../mcp/dashboard-source.js';
import type { FindingSource } from '../mcp/source.js';
import { createMcpServer } from '../mcp/tools.js';
import { UserError } from '../user-error.js';
import { assertDistinct, isFile } from './files.js';
import { DEFAULT_DASHBOARD, type Flags } from './options.js';
import { version } from './version.js';

async function overCaptures(flags: Flags<'mcp'>, captures: readonly string[]): Promise<FindingSource> {
  const missing = captures.find((file) => !isFile(file));
  if (missing !== undefined) {
    // Only a path is echoed: a misplaced link may hold a token.
    if (missing.includes('://')) throw new UserError("Give mcp a dashboard's address as --url.");
    throw new UserError(`Cannot read ${missing}: there is no such file. Give mcp the files that --record wrote.`);
  }
  assertDistinct(captures.map((file) => ['a capture', file]));
  const { policy } = await loadSettings(flags);
  return captureSource(captures, async (asked) => {
    const { replayCaptures } = await import('../engine/replay.js');
    const views = await replayCaptures(captures, {
      policy: { ...policy, ...asked },
      showValues: false,
      reportOnly: true,
    });
    return { why: views.why, report: async () => withEdits(await views.report(), views, process.cwd()) };
  });
}

/** Serves until the editor closes standard input. Standard output carries nothing but the protocol. */
export async function mcp(flags: Flags<'mcp'>, captures: readonly string[]): Promise<number> {
  const source =
    captures.length > 0
      ? await overCaptures(flags, captures)
      : dashboardSource(flags.url ?? DEFAULT_DASHBOARD, flags.token);
  if (process.stdin.isTTY) process.stderr.write('pgsleuth mcp is waiting for an MCP client on standard input.\n');
  const server = serveStdio(() => createMcpServer(source, version()));
  await finished(process.stdin).catch(() => undefined);
  await server.close();
  return 0;
}
