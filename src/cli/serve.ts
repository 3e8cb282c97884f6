import { startEngine } from '../engine/engine.js';
import { styleFor } from '../formats/style.js';
import { printable } from '../formats/text.js';
import { loadSettings } from '../gate/config/settings.js';
import { listenError, parseAddress } from '../proxy/address.js';
import { startProxy } from '../proxy/proxy.js';
import { describeUpstream, resolveUpstream } from '../proxy/upstream-url.js';
import { counted } from '../rules/figures.js';
import { startServer } from '../server/server.js';
import { announce } from './announce.js';
import { connectionUrls } from './environment.js';
import { assertDistinct } from './files.js';
import { DEFAULT_DASHBOARD, DEFAULT_LISTEN, type Flags } from './options.js';
import { logTarget, proxyOptions, reachable } from './relay.js';

/** Resolves at the first signal to stop. A second one ends the process the usual way, without the flush. */
function stopRequested(): Promise<void> {
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'];
  return new Promise((resolve) => {
    const stop = () => {
      for (const signal of signals) process.off(signal, stop);
      resolve();
    };
    for (const signal of signals) process.on(signal, stop);
  });
}

export async function serve(flags: Flags<'serve'>): Promise<number> {
  const stopping = stopRequested();
  const { policy, file } = await loadSettings(flags);
  assertDistinct([
    ['the config', file],
    ['--record', flags.record],
    ['--log', flags.log],
  ]);
  const upstream = resolveUpstream(flags.upstream, process.env);
  const listen = parseAddress(flags.listen ?? DEFAULT_LISTEN, '--listen');
  const dashboard = parseAddress(flags.dashboard ?? DEFAULT_DASHBOARD, '--dashboard');
  const options = proxyOptions(flags);

  const log = flags.log ?? (process.stdout.isTTY ? undefined : '-');
  const stream = log === '-' ? process.stderr : process.stdout;
  const style = styleFor(stream, process.env);
  const print = (text: string) => void stream.write(text);
  const engine = startEngine({
    upstream,
    policy,
    overload: 'shed',
    log: logTarget(log),
    record: flags.record,
    storeValues: flags.values ?? false,
    showValues: !flags.redact,
  });

  function onUpstream(problem: string | undefined): void {
    engine.setUpstreamProblem(problem);
    const line = problem ? `${style.paint('yellow', '!')} ${printable(problem)}` : 'The upstream is reachable again.';
    print(`${line}\n`);
  }

  try {
    // The proxy comes first, so that /healthz never answers before it.
    const proxy = await startProxy({ ...options, listen, upstream, tap: engine.tap, onUpstream });
    engine.beginCapture();
    const server = await startServer({
      listen: dashboard,
      source: engine,
      token: flags.token,
      resettable: true,
      connection: { ...proxy.address, user: upstream.user, database: upstream.database },
    }).catch((error: NodeJS.ErrnoException) => {
      throw /^(listen|getaddrinfo)$/.test(error.syscall ?? '') ? listenError(error, dashboard, '--dashboard') : error;
    });

    const { url, jdbcUrl } = connectionUrls({
      upstream: { ...upstream, password: undefined, options: {} },
      given: undefined,
      proxy: reachable(proxy.address),
    });
    const row = (label: string, text: string) => `  ${style.paint('dim', label.padEnd(9))}  ${text}\n`;
    print(
      `${style.paint('bold', 'pgsleuth')} is relaying to ${printable(describeUpstream(upstream))}\n\n` +
        row('Connect', style.paint('cyan', url)) +
        row('', style.paint('cyan', jdbcUrl)) +
        `${row('Dashboard', style.paint('cyan', server.link))}\n`,
    );
    const announcer = announce(engine, print, style);

    await stopping;
    await Promise.all([proxy.close(), server.close()]);
    const report = await engine.finish();
    announcer.finish(report);
    const seen = `${counted(report.totals.statements, 'statement')}, ${counted(report.findings.length, 'finding')}`;
    print(`\n${style.paint('bold', 'pgsleuth')} stopped: ${seen}\n`);
    return 0;
  } finally {
    await engine.stop();
  }
}
