import type { Socket } from 'node:net';
import { TLSSocket } from 'node:tls';
import type { Opening } from './app-startup.js';
import type { AppTls } from './app-tls.js';
import { dialUpstream } from './dial.js';
import type { Lifetime } from './lifetime.js';
import {
  fatal,
  isUnavailable,
  offersChannelBinding,
  typeOf,
  UNAVAILABLE,
  wantsChannelBinding,
  withoutChannelBinding,
} from './messages.js';
import type { OutageWatch } from './outage.js';
import type { Reachability } from './reachability.js';
import { type Cut, relay } from './relay.js';
import type { SideChannels } from './side-channels.js';
import { closed, hangUp, readMessage } from './sockets.js';
import type { SpareConnection } from './spare-connection.js';
import type { Tap } from './tap.js';
import type { Upstream } from './upstream.js';
import { type Greeting, greet } from './upstream-startup.js';

/** What all connections of one proxy share. */
export interface Passage {
  readonly upstream: Upstream;
  readonly tap: Tap;
  readonly tls: AppTls | undefined;
  readonly reachability: Reachability;
  readonly outages: OutageWatch | undefined;
  readonly mark: string | undefined;
  readonly sideChannels: SideChannels;
  readonly spare: SpareConnection | undefined;
}

const CHANNEL_BINDING_ERROR = fatal(
  '28000',
  'SCRAM channel binding cannot work through a proxy that has its own certificate. ' +
    "Set channel_binding=disable (JDBC: channelBinding=disable) in the app's connection settings, " +
    "or give --tls-cert the server's own certificate.",
);

/** Passes the server's greeting on, and gives whether the login can go ahead. */
async function passGreeting(
  app: Socket,
  { server, preamble, answer }: Greeting,
  tls: AppTls | undefined,
  send: (bytes: Buffer) => void,
): Promise<boolean> {
  const offered = offersChannelBinding(answer);
  const encrypted = app instanceof TLSSocket;
  // libpq takes an offer of channel binding on a clear connection for an attack.
  send(Buffer.concat([...preamble, offered && !encrypted ? withoutChannelBinding(answer) : answer]));
  if (!offered || !encrypted || tls?.sharesCertificateWith(server)) return true;

  // Hiding the offer would not help here: the app would say that it could have bound, and the server would refuse.
  const reply = await readMessage(app);
  if (wantsChannelBinding(reply)) {
    send(CHANNEL_BINDING_ERROR);
    return false;
  }
  app.unshift(reply);
  return true;
}

/** Takes an app from its StartupMessage to the end of its session. */
export async function runSession({ app, packet }: Opening, id: number, route: Passage, life: Lifetime): Promise<void> {
  const { upstream, tap, tls, reachability, outages } = route;
  // An app may send all that it has, and end its side, before the server has answered.
  app.allowHalfOpen = true;
  const giveUp = () => life.end();
  app.once('close', giveUp);
  let greeting: Greeting;
  try {
    greeting = await greet(upstream, packet, life.ended, route.spare?.take());
  } catch (error) {
    if (life.ended.aborted) return;
    const { message } = error as Error;
    reachability.note(message);
    outages?.failed(upstream);
    return hangUp(app, fatal(UNAVAILABLE, message));
  }
  app.off('close', giveUp);
  const { server } = greeting;
  life.own(server);
  reachability.note(undefined);
  if (isUnavailable(greeting.answer)) outages?.failed(upstream);
  else outages?.served(upstream);

  tap.open(id, packet);
  const send = (bytes: Buffer) => {
    app.write(bytes);
    tap.fromServer(id, bytes);
  };
  try {
    if (!(await passGreeting(app, greeting, tls, send))) return hangUp(app);
    life.started();
    // After a refusal, the server's close is no news.
    const watch = typeOf(greeting.answer) === 'E' ? undefined : outages;
    const onCut = (cut: Cut) => (cut === 'dropped' ? watch?.failed(upstream) : watch?.suspect(upstream));
    await route.sideChannels.during(app, id, (copy) => relay(app, server, tap, copy, route.mark, onCut));
  } finally {
    server.destroy();
    tap.close(id);
  }
}

/** Passes a CancelRequest on. The app learns that it has been acted on when its connection closes. */
export async function forwardCancel({ app, packet }: Opening, { upstream }: Passage, life: Lifetime): Promise<void> {
  // Some drivers close as soon as they have sent the request, so it goes ahead even when the app is gone.
  const server = await dialUpstream(upstream, life.ended);
  life.own(server);
  server.resume().write(packet);
  await closed(server);
  hangUp(app);
}
