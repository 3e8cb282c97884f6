import { startEngine } from '../engine/engine.js';
import { parseAddress } from '../proxy/address.js';
import { closeGate, openGate } from './gate.js';
import { explainNothingSeen } from './nothing-seen.js';
import type { Flags } from './options.js';
import { logTarget, proxyOptions, reachable, upstreamFor } from './relay.js';

const FREE_PORT = { host: '127.0.0.1', port: 0 };

export async function check(flags: Flags<'check'>, command: readonly string[]): Promise<number> {
  const gate = await openGate(flags, [
    ['--record', flags.record],
    ['--log', flags.log],
  ]);
  const upstream = upstreamFor(flags, command);
  const listen = flags.listen ? parseAddress(flags.listen, '--listen') : FREE_PORT;
  const doubts = new Set<string>();
  // An app that was turned away has left work undone, even if it hides that.
  const doubt = (problem: string | undefined) => void (problem && doubts.add(problem));
  const options = { ...proxyOptions(flags), onLimit: doubt };
  const values = flags.values ?? false;
  const engine = startEngine({
    upstream,
    project: process.cwd(),
    policy: gate.settings.policy,
    overload: 'slow',
    log: logTarget(flags.log),
    record: flags.record,
    storeValues: values,
    showValues: values,
  });

  try {
    // These load while the engine's thread starts.
    const [{ probeUpstream }, { Destinations }, { startServer }, { runBehind }] = await Promise.all([
      import('../proxy/dial.js'),
      import('../proxy/destinations.js'),
      import('../server/server.js'),
      import('./behind.js'),
    ]);
    const destinations = new Destinations({ ...options, tap: engine.tap }, engine);
    const proxy = upstream && (await destinations.relayTo(upstream, { listen, onUpstream: doubt }));
    engine.beginCapture();
    if (upstream) await probeUpstream(upstream);
    const server = await startServer({
      listen: FREE_PORT,
      source: engine,
      resettable: false,
      connection: proxy && { ...reachable(proxy.address), user: upstream.user, database: upstream.database },
      lazy: true,
    });

    const ending = await runBehind(command, { flags, options, engine, destinations, upstream, proxy, api: server.url });
    if (ending.interruption) doubts.add(`The run was interrupted by ${ending.interruption}.`);

    await Promise.all([destinations.close(), server.close()]);
    const whenEmpty = explainNothingSeen(ending, upstream !== undefined, options.mark !== undefined);
    engine.addEvent({ kind: 'run-ended', problems: [ending.failure ?? [], ...doubts].flat(), whenEmpty });
    const report = await engine.finish();
    const run = { report, views: engine, commandFailure: ending.failure, doubts: [...doubts], whenEmpty };
    // Standard output is the command's.
    return await closeGate(gate, run, process.stderr);
  } finally {
    await engine.stop();
  }
}
