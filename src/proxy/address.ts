import { isIPv6 } from 'node:net';
import { UserError } from '../user-error.js';

export interface Address {
  host: string;
  port: number;
}

/** Reads `host:port`, `[::1]:port`, `port` (on loopback) or `:port` (on every interface). Port 0 is any free one. */
export function parseAddress(text: string, option: string): Address {
  const match = /^(?:(?:\[([^\]]+)\]|([\w.-]*)):)?(\d+)$/.exec(text.trim());
  const [, bracketed, name, digits] = match ?? [];
  if (!match || (bracketed !== undefined && !isIPv6(bracketed))) {
    // A database URL given to the wrong option may hold a password.
    const shown = /[@=]/.test(text) ? 'its value' : JSON.stringify(text);
    throw new UserError(
      `${option}: ${shown} is not an address. Write host:port, such as 127.0.0.1:6543 or [::1]:6543.`,
    );
  }
  const port = Number(digits);
  if (port > 65_535) throw new UserError(`${option}: there is no port ${digits}. Choose one up to 65535.`);
  return { host: bracketed ?? (name === '' ? '0.0.0.0' : (name ?? '127.0.0.1')), port };
}

export function formatAddress({ host, port }: Address): string {
  return host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`;
}

/** Explains why listening on `address`, which the user sets with `option`, failed. */
export function listenError(error: unknown, address: Address, option: string): UserError {
  const failed = (why: string) => new UserError(`Cannot listen on ${formatAddress(address)}: ${why}.`);
  const { code, message } = error as NodeJS.ErrnoException;
  switch (code) {
    case 'EADDRINUSE':
      return failed(`the port is already in use. Stop the program that holds it, or choose another with ${option}`);
    case 'EACCES':
    case 'EPERM':
      return failed(`this user has no permission to use the port. Choose one above 1023 with ${option}`);
    case 'EADDRNOTAVAIL':
    case 'EAFNOSUPPORT':
    case 'EINVAL':
    case 'ENOTFOUND':
    case 'EAI_AGAIN':
      return failed(`this machine has no such address. Give ${option} one of its own, such as 127.0.0.1`);
    default:
      return failed(`${message}. Choose another address with ${option}`);
  }
}
