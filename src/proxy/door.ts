// Where the hooks of a wrapped command name the server that a connection is meant for. See src/hooks/README.md.
import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { closed, closeOnError } from './sockets.js';
import type { Tap } from './tap.js';
import { drain, followUnitEnds, isGreeting, readFirstLine } from './unit-ends.js';

const MAX_CALLERS = 1_000;
const SILENCE_MS = 15_000;

export type DoorAnswer = { readonly port: number; readonly password?: string } | { readonly refused: string };

export interface Door {
  readonly port: number;
  readonly secret: string;
  close(): Promise<void>;
}

function settingsIn(line: string, secret: string): Map<string, string> | undefined {
  try {
    const { secret: given, settings } = JSON.parse(line);
    if (typeof given !== 'string' || !timingSafeEqual(Buffer.from(given), Buffer.from(secret))) return undefined;
    const pairs = Object.entries<unknown>(settings).filter(([, value]) => /^(string|number)$/.test(typeof value));
    return new Map(pairs.flatMap(([name, value]) => (value === '' ? [] : [[name, String(value)] as const])));
  } catch {
    return undefined;
  }
}

/**
 * Listens on loopback. `lead` is called only for a caller that has this run's secret, and must not reject. Hooks also
 * say here when units of work end, which goes to the `tap`.
 */
export async function openDoor(lead: (settings: Map<string, string>) => Promise<DoorAnswer>, tap: Tap): Promise<Door> {
  const secret = randomBytes(24).toString('hex');
  const callers = new Set<Socket>();

  async function answer(socket: Socket): Promise<void> {
    callers.add(closeOnError(socket).on('close', () => callers.delete(socket)));
    socket.setTimeout(SILENCE_MS, () => socket.destroy());
    const [line = '', unread = ''] = (await readFirstLine(socket)) ?? [];
    if (isGreeting(line, secret)) return followUnitEnds(socket.setTimeout(0), line, unread, tap);
    const settings = settingsIn(line, secret);
    const reply = settings ? await lead(settings) : { refused: "it is not a request of this run's hooks" };
    socket.resume().end(`${JSON.stringify(reply)}\n`);
  }

  const server = createServer({ allowHalfOpen: true, noDelay: true }, answer);
  server.maxConnections = MAX_CALLERS;
  await once(server.listen(0, '127.0.0.1'), 'listening');
  server.on('error', () => {});
  return {
    port: (server.address() as AddressInfo).port,
    secret,
    async close() {
      // One turn of the event loop accepts those who have called already.
      await sleep(0);
      server.close();
      await drain([...callers].map(closed));
      for (const socket of callers) socket.destroy();
    },
  };
}
