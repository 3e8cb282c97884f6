import { startEngine } from '../engine/engine.js';
import { parseAddress } from '../proxy/address.js';
import { closeGate, openGate } from './gate.js';
import { explainNothingSeen } from './nothing-seen.js';
import type { Flags } from './options.js';
import { isGiven, logTarget, proxyOptions, reachable, upstreamFor } from './relay.js';
import { isListed } from './unwatched.js';

const FREE_PORT = { host: '127.0.0.1', port: 0 };

export async function check(flags: Flags<'check'>, command: readonly string[]): Promise<number> {
  const gate = await openGate(flags, [
    ['--record', flags.record],
    ['--log', flags.log],
  ]);
  const { policy, unwatched } = gate.settings;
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

    const behind = { flags, options, unwatched, engine, destinations, upstream, proxy, api: server.url, watches: true };
    const ending = await runBehind(command, behind);
    if (ending.interruption) doubt(`The run was interrupted by ${ending.interruption}. Run it to its end.`);

    await Promise.all([destinations.close(), server.close()]);
    for (const problem of await findUnseenWork(ending.programs, { unwatched, destinations, report: engine.report }))
      doubt(problem);
    const whenEmpty = explainNothingSeen({ ...ending, command, hasUpstream, hasHooks: options.mark !== undefined });
    engine.addEvent({ kind: 'run-ended', problems: [ending.failure ?? [], ...doubts].flat(), whenEmpty });
    const report = await engine.finish();
    const run = { report, views: engine, commandFailure: ending.failure, doubts: [...doubts], whenEmpty };
    // Standard output is the command's.
    return await closeGate(gate, run, process.stderr);
  } finally {
    await engine.stop();
  }
}
