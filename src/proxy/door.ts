// Where the hooks of a wrapped command name the server that a connection is meant for. See src/hooks/README.md.
import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { closeOnError } from './sockets.js';

const MAX_LINE = 64 * 1024;
const MAX_CALLERS = 1_000;
const SILENCE_MS = 15_000;

export type DoorAnswer = { readonly port: number; readonly password?: string } | { readonly refused: string };

export interface Door {
  readonly port: number;
  readonly secret: string;
  close(): void;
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

/** Listens on loopback. `lead` is called only for a caller that has this run's secret, and must not reject. */
export async function openDoor(lead: (settings: Map<string, string>) => Promise<DoorAnswer>): Promise<Door> {
  const secret = randomBytes(24).toString('hex');
  const callers = new Set<Socket>();

  function answer(socket: Socket): void {
    callers.add(closeOnError(socket).on('close', () => callers.delete(socket)));
    let text = '';
    socket.setEncoding('utf8').setTimeout(SILENCE_MS, () => socket.destroy());
    socket.on('data', async function hear(more: string) {
      text += more;
      const end = text.indexOf('\n');
      if (end < 0 && text.length <= MAX_LINE) return;
      socket.off('data', hear);
      const settings = end < 0 ? undefined : settingsIn(text.slice(0, end), secret);
      const reply = settings ? await lead(settings) : { refused: "it is not a request of this run's hooks" };
      socket.end(`${JSON.stringify(reply)}\n`);
    });
  }

  const server = createServer({ allowHalfOpen: true, noDelay: true }, answer);
  server.maxConnections = MAX_CALLERS;
  await once(server.listen(0, '127.0.0.1'), 'listening');
  server.on('error', () => {});
  return {
    port: (server.address() as AddressInfo).port,
    secret,
    close() {
      server.close();
      for (const socket of callers) socket.destroy();
    },
  };
}
