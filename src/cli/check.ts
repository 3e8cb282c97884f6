import { startEngine } from '../engine/engine.js';
import { parseAddress } from '../proxy/address.js';
import { resolveUpstream, upstreamUrl } from '../proxy/upstream-url.js';
import { closeGate, openGate } from './gate.js';
import type { Flags } from './options.js';
import { logTarget, proxyOptions, reachable } from './relay.js';

const FREE_PORT = { host: '127.0.0.1', port: 0 };

const BYPASSED =
  'No statement came through the proxy. Have the command connect with DATABASE_URL, PGHOST and PGPORT, ' +
  'SPRING_DATASOURCE_URL or PGSLEUTH_JDBC_URL, which check sets; or fix the port with --listen 127.0.0.1:6543 ' +
  "and put that in the app's own settings.";

export async function check(flags: Flags<'check'>, command: readonly string[]): Promise<number> {
  const gate = await openGate(flags, [
    ['--record', flags.record],
    ['--log', flags.log],
  ]);
  const upstream = resolveUpstream(flags.upstream, process.env);
  const listen = flags.listen ? parseAddress(flags.listen, '--listen') : FREE_PORT;
  const options = proxyOptions(flags);
  const values = flags.values ?? false;
  const engine = startEngine({
    upstream,
    policy: gate.settings.policy,
    overload: 'slow',
    log: logTarget(flags.log),
    record: flags.record,
    storeValues: values,
    showValues: values,
  });

  try {
    // These load while the engine's thread starts.
    const [{ probeUpstream }, { startProxy }, { startServer }, { commandEnvironment }, { runCommand }] =
      await Promise.all([
        import('../proxy/dial.js'),
        import('../proxy/proxy.js'),
        import('../server/server.js'),
        import('./environment.js'),
        import('./command.js'),
      ]);
    const doubts = new Set<string>();
    // An app that was turned away has left work undone, even if it hides that and the upstream comes back.
    const onUpstream = (problem: string | undefined) => void (problem && doubts.add(problem));
    const proxy = await startProxy({ ...options, listen, upstream, tap: engine.tap, onUpstream });
    engine.beginCapture();
    await probeUpstream(upstream);
    const address = reachable(proxy.address);
    const server = await startServer({
      listen: FREE_PORT,
      source: engine,
      resettable: false,
      connection: { ...address, user: upstream.user, database: upstream.database },
      lazy: true,
    });

    const given = upstreamUrl(flags.upstream, process.env)?.text;
    const destination = { upstream, given, proxy: address, offersTls: options.tls !== undefined };
    const ending = await runCommand(command, commandEnvironment(process.env, destination, server.url));
    if (ending.interruption) doubts.add(`The run was interrupted by ${ending.interruption}.`);

    await Promise.all([proxy.close(), server.close()]);
    const report = await engine.finish();
    const whenEmpty = ending.failure ? 'No statement came through the proxy before that.' : BYPASSED;
    const run = { report, views: engine, commandFailure: ending.failure, doubts: [...doubts], whenEmpty };
    // Standard output is the command's.
    return await closeGate(gate, run, process.stderr);
  } finally {
    await engine.stop();
  }
}
