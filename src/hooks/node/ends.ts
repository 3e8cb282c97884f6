// Tells the proxy when a unit or a test has ended, on a connection of its own.
import type { Socket } from 'node:net';
import { doorAddress, net } from './door.js';
import { guarded } from './notes.js';
import { type AsyncScope, bound, type RunningTest, type WorkUnit } from './scope.js';

export const MAX_NAME = 1000;
const MAX_UNSENT_BYTES = 1024 * 1024;

export const hello = {
  version: 2,
  runtime: 'node',
  // An app may seed or replace Math.random, but not before this runs. A worker thread counts as a process.
  process: `${process.pid.toString(36)}-${Math.random().toString(36).slice(2)}`,
  root: guarded('the working folder', () => process.cwd()),
};

let address = doorAddress;
let socket: Socket | undefined;
/** The lines of units that ended before the proxy's address was known. */
let unsent = '';
/** How many statements of each unit or test are not answered yet, and its end if that waits for them. */
const progress = new WeakMap<object, { unanswered: number; end?: (() => void) | undefined }>();

/** It is called when a unit begins, as the process may exit as soon as that unit has ended. */
export function connectForEnds(): void {
  if (socket || !address) return;
  const { host, port, key } = address;
  bound({}, () => {
    socket = new (net().Socket)();
    socket.on('error', () => {}).connect(port, host);
    socket.setNoDelay(true).unref();
    socket.write(`${JSON.stringify({ key, hello })}\n${unsent}`);
  })();
  unsent = '';
}

/** Where there is no door, the ends go to where a connection with a mark leads. */
export function foundProxy(mark: string, { remoteAddress: host, remotePort: port }: Socket): void {
  if (doorAddress || address?.key === mark || !host || !port) return;
  socket?.destroy();
  socket = undefined;
  address = { host, port, key: mark };
  guarded('the end of a unit', connectForEnds);
}

function send(line: string): void {
  connectForEnds();
  if ((socket?.writableLength ?? unsent.length) > MAX_UNSENT_BYTES) return;
  if (!socket) unsent += line;
  else if (socket.writable) socket.write(line);
}

function count(owner: object | undefined, change: number): void {
  if (!owner) return;
  const state = progress.get(owner) ?? { unanswered: 0 };
  progress.set(owner, state);
  state.unanswered += change;
  if (state.unanswered > 0) return;
  state.end?.();
  state.end = undefined;
}

/** Holds back the end of a statement's unit and test, until `statementAnswered` is called. */
export function statementBegun({ unit, test }: Pick<AsyncScope, 'unit' | 'test'>): void {
  count(unit, 1);
  count(test, 1);
}

export function statementAnswered({ unit, test }: Pick<AsyncScope, 'unit' | 'test'>): void {
  count(unit, -1);
  count(test, -1);
}

/** `status` is that of a request's response. */
export function ended(owner: WorkUnit | RunningTest, hasFailed: boolean, status = 0): void {
  const [kind, name] = 'kind' in owner ? [owner.kind, owner.name?.()] : ['test', owner.name];
  const state = progress.get(owner);
  // The proxy can make nothing of a request with no route and no statement, such as one for a static file.
  if (!state && !name) return;
  const failed = hasFailed || status >= 400;
  const redirected = (status >= 300 && status < 400) || undefined;
  const line = `${JSON.stringify({ end: { id: owner.id, kind, name: name?.slice(0, MAX_NAME), failed, redirected } })}\n`;
  if (state?.unanswered) state.end = () => send(line);
  else send(line);
}
