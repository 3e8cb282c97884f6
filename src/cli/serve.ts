import { basename } from 'node:path';
import { reportsWithEdits } from '../edits/with-edits.js';
import { startEngine } from '../engine/engine.js';
import { type Style, styleFor } from '../formats/style.js';
import { printable } from '../formats/text.js';
import { describeDatabases } from '../formats/wording.js';
import { loadSettings } from '../gate/config/settings.js';
import { type Address, listenError, parseAddress } from '../proxy/address.js';
import { Destinations } from '../proxy/destinations.js';
import type { Upstream } from '../proxy/upstream.js';
import { describeUpstream } from '../proxy/upstream-url.js';
import { nextBefore } from '../report/next-before.js';
import { counted } from '../rules/figures.js';
import { startServer } from '../server/server.js';
import { announce } from './announce.js';
import { warnOfRefusedLogin } from './catalog-login.js';
import { watchConfig } from './config-watch.js';
import { connectionUrls } from './environment.js';
import { assertDistinct } from './files.js';
import { KeptComparison } from './kept-comparison.js';
import { DEFAULT_DASHBOARD, DEFAULT_LISTEN, type Flags } from './options.js';
import { isGiven, logTarget, proxyOptions, reachable, upstreamFor } from './relay.js';
import { isListed } from './unwatched.js';

/** Resolves at the first signal to stop. A second one ends the process the usual way, without the flush. */
function stopRequested(): Promise<undefined> {
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'];
  return new Promise((resolve) => {
    const stop = () => {
      for (const signal of signals) process.off(signal, stop);
      resolve(undefined);
    };
    for (const signal of signals) process.on(signal, stop);
  });
}

function banner(relaying: { upstream: Upstream; proxy: Address } | undefined, link: string, { paint }: Style): string {
  const row = (label: string, text: string) => `  ${paint('dim', label.padEnd(9))}  ${paint('cyan', text)}\n`;
  const name = paint('bold', 'pgsleuth');
  if (!relaying) return `${name} is following the command's connections\n\n${row('Dashboard', link)}\n`;
  const { upstream, proxy } = relaying;
  const { url, jdbcUrl } = connectionUrls({
    upstream: { ...upstream, password: undefined, options: {} },
    given: undefined,
    proxy,
  });
  const rows = row('Connect', url) + row('', jdbcUrl) + row('Dashboard', link);
  return `${name} is relaying to ${printable(describeUpstream(upstream))}\n\n${rows}\n`;
}

export async function serve(flags: Flags<'serve'>, command: readonly string[]): Promise<number> {
  const wraps = command.length > 0;
  const stopping = wraps ? undefined : stopRequested();
  const settings = await loadSettings(flags);
  const { policy, file, unwatched } = settings;
  assertDistinct([
    ['the config', file],
    ['--record', flags.record],
    ['--log', flags.log],
  ]);
  const upstream = upstreamFor(flags, command, unwatched);
  // A server that only a command's variables name may be down, as the app may never use it.
  const isChosen = isGiven(flags) || !wraps;
  const listen = parseAddress(flags.listen ?? DEFAULT_LISTEN, '--listen');
  const dashboard = parseAddress(flags.dashboard ?? DEFAULT_DASHBOARD, '--dashboard');
  const options = proxyOptions(flags);

  // With a command, standard output is the command's.
  const log = flags.log ?? (process.stdout.isTTY || wraps ? undefined : '-');
  const stream = log === '-' || wraps ? process.stderr : process.stdout;
  const style = styleFor(stream, process.env);
  const print = (text: string) => void stream.write(text);
  const warn = (text: string) => print(`${style.paint('yellow', '!')} ${printable(text)}\n`);
  const kept = wraps ? new KeptComparison(dashboard, warn) : undefined;
  const before = kept?.read();
  const engine = startEngine({
    upstream: isChosen ? upstream : undefined,
    project: wraps ? process.cwd() : undefined,
    policy: { ...policy, why: '' },
    before,
    overload: 'shed',
    log: logTarget(log),
    record: flags.record,
    storeValues: flags.values ?? false,
    showValues: !flags.redact,
  });

  const stopWatching = watchConfig(flags, settings, {
    onPolicy(changed) {
      engine.setPolicy({ ...changed, why: '' });
      print(`Applied the change to ${printable(file)}.\n`);
    },
    onProblem(problem) {
      engine.setProblem('config-not-applied', problem);
      if (problem) warn(problem);
    },
  });

  /** The comparison is written at once too, in case this process is killed. */
  const keeping = (change: () => Promise<void>) => async () => {
    await change();
    kept?.write((await engine.report()).before);
  };

  function onUpstream(problem: string | undefined): void {
    engine.setProblem('upstream-down', problem);
    if (problem) warn(problem);
    else print('The upstream is reachable again.\n');
  }

  try {
    // The proxy comes first, so that /healthz never answers before it.
    const problems = new Set<string>();
    const note = (problem: string) => void problems.add(problem);
    const destinations = new Destinations(
      { ...options, tap: engine.tap, isUnwatched: (name) => isListed(unwatched, name), onOutage: note, onLimit: note },
      engine,
    );
    const proxy = upstream && (await destinations.relayTo(upstream, { listen, ...(isChosen && { onUpstream }) }));
    engine.beginCapture();
    const server = await startServer({
      listen: dashboard,
      source: {
        ...engine,
        report: reportsWithEdits(engine, process.cwd()),
        reset: keeping(engine.reset),
        forgetBefore: keeping(engine.forgetBefore),
      },
      command: command[0] && basename(command[0].split(/[\s=]/)[0] ?? ''),
      token: flags.token,
      resettable: true,
      connection: proxy && { ...proxy.address, user: upstream.user, database: upstream.database },
    }).catch((error: NodeJS.ErrnoException) => {
      throw /^(listen|getaddrinfo)$/.test(error.syscall ?? '') ? listenError(error, dashboard, '--dashboard') : error;
    });

    print(banner(proxy && { upstream, proxy: reachable(proxy.address) }, server.link, style));
    if (before)
      print(`The dashboard compares this run with ${counted(before.places.length, 'place')} from the last.\n`);
    if (upstream && isChosen) void warnOfRefusedLogin(upstream, warn);
    const announcer = announce(engine, print, style);

    const behind = {
      flags,
      options,
      unwatched,
      engine,
      destinations,
      upstream,
      proxy,
      api: server.url,
      token: server.token,
    };
    const ending = wraps ? await (await import('./behind.js')).runBehind(command, behind) : await stopping;
    await Promise.all([destinations.close(), server.close()]);
    // A dev server that was told to stop has not failed, whatever it returns.
    const failure = ending?.interruption ? undefined : ending?.failure;
    engine.addEvent({ kind: 'run-ended', problems: [failure ?? [], ...problems].flat() });
    const report = await engine.finish();
    announcer.finish(report);
    // Once Clear has begun a comparison, a restart counts as pressing it again.
    kept?.write(report.before && nextBefore(report, Date.now()));
    const wasCleared = report.before !== undefined && report.before.clearedAt !== before?.clearedAt;
    const seen = `${counted(report.totals.statements, 'statement')}, ${counted(report.findings.length, 'finding')}`;
    print(`\n${style.paint('bold', 'pgsleuth')} stopped: ${seen}${wasCleared ? ' since the last Clear' : ''}\n`);
    for (const line of describeDatabases(report)) print(`${printable(line)}\n`);
    if (!failure) return 0;
    print(`${printable(failure)}\n`);
    return 4;
  } finally {
    stopWatching();
    await engine.stop();
  }
}
