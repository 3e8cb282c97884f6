// One run of a command through the proxy, for `check` and `fix`.
import type { StdioOptions } from 'node:child_process';
import { type Engine, startEngine } from '../engine/engine.js';
import type { Circumstances } from '../gate/budget/judge.js';
import type { Settings } from '../gate/config/settings.js';
import { parseAddress } from '../proxy/address.js';
import type { Report } from '../report/report.js';
import { noteGoWithoutHook } from './go-without-hook.js';
import { explainNothingSeen } from './nothing-seen.js';
import type { Flags } from './options.js';
import { isGiven, logTarget, proxyOptions, reachable, upstreamFor } from './relay.js';
import { isListed } from './unwatched.js';

const FREE_PORT = { host: '127.0.0.1', port: 0 };

export interface WatchedRun extends Circumstances {
  readonly report: Report;
  readonly views: Engine;
}

/** The views answer until `use` has ended. */
export async function watchRun<Result>(
  flags: Flags<'check'>,
  settings: Settings,
  command: readonly string[],
  stdio: StdioOptions,
  use: (run: WatchedRun) => Promise<Result>,
): Promise<Result> {
  const { policy, unwatched } = settings;
  const upstream = upstreamFor(flags, command, unwatched);
  const hasUpstream = isGiven(flags);
  const listen = flags.listen ? parseAddress(flags.listen, '--listen') : FREE_PORT;
  const doubts = new Set<string>();
  // An app that was turned away has left work undone, even if it hides that.
  const doubt = (problem: string | undefined) => void (problem && doubts.add(problem));
  const options = { ...proxyOptions(flags), onLimit: doubt };
  const values = flags.values ?? false;
  const engine = startEngine({
    upstream: hasUpstream ? upstream : undefined,
    project: process.cwd(),
    policy,
    overload: 'slow',
    log: logTarget(flags.log),
    record: flags.record,
    storeValues: values,
    showValues: values,
  });

  try {
    // These load while the engine's thread starts.
    const [{ probeUpstream }, { Destinations }, { startServer }, { runBehind }, { findUnseenWork }] = await Promise.all(
      [
        import('../proxy/dial.js'),
        import('../proxy/destinations.js'),
        import('../server/server.js'),
        import('./behind.js'),
        import('./unseen-work.js'),
      ],
    );
    const destinations = new Destinations(
      { ...options, tap: engine.tap, isUnwatched: (server) => isListed(unwatched, server), onOutage: doubt },
      engine,
    );
    // A server that only a variable names may be down, as the app may never use it.
    const onUpstream = hasUpstream ? doubt : undefined;
    const proxy = upstream && (await destinations.relayTo(upstream, { listen, onUpstream }));
    engine.beginCapture();
    if (upstream && hasUpstream) await probeUpstream(upstream);
    const server = await startServer({
      listen: FREE_PORT,
      source: engine,
      resettable: false,
      connection: proxy && { ...reachable(proxy.address), user: upstream.user, database: upstream.database },
      lazy: true,
    });

    const behind = {
      flags,
      options,
      unwatched,
      engine,
      destinations,
      upstream,
      proxy,
      api: server.url,
      watches: true,
      stdio,
    };
    const ending = await runBehind(command, behind);
    if (ending.interruption) doubt(`The run was interrupted by ${ending.interruption}. Run it to its end.`);

    await Promise.all([destinations.close(), server.close()]);
    for (const problem of await findUnseenWork(ending.programs, { unwatched, destinations, report: engine.report }))
      doubt(problem);
    const note = options.mark && (await noteGoWithoutHook(command, ending, { destinations, report: engine.report }));
    if (note) engine.addEvent({ kind: 'hook-note', note });
    const whenEmpty = explainNothingSeen({ ...ending, command, hasUpstream, hasHooks: options.mark !== undefined });
    engine.addEvent({ kind: 'run-ended', problems: [ending.failure ?? [], ...doubts].flat(), whenEmpty });
    const report = await engine.finish();
    const run = { report, views: engine, commandFailure: ending.failure, doubts: [...doubts], whenEmpty };
    return await use(run);
  } finally {
    await engine.stop();
  }
}
