// Requests to a node:http or node:https server, and the test that made each.
import channels from 'node:diagnostics_channel';
import type { ClientRequest, IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { connectForEnds, ended } from '../ends.js';
import type { Library } from '../library.js';
import { guarded } from '../notes.js';
import { type AsyncScope, currentScope, enter, nextId, type RunningTest, whole } from '../scope.js';

const scopes = new WeakMap<object, AsyncScope>();
const ending = new WeakSet<object>();
const starts: ((message: IncomingMessage, scope: AsyncScope) => void)[] = [];
/** The client sockets on which tests have sent requests. */
const callers = new Map<Socket, RunningTest>();
/** Node drops a channel, with its subscribers, unless something holds it. */
const held: unknown[] = [];

function subscribe<T>(name: string, listener: (message: T) => void): void {
  const channel = channels.channel(name);
  held.push(channel);
  channel.subscribe((message) => guarded('node:http', () => listener(message as T)));
}

export function onRequest(start: (message: IncomingMessage, scope: AsyncScope) => void): void {
  starts.push(start);
}

function sentBy(socket: Socket | null, test: RunningTest | undefined): void {
  if (!socket || !test) return;
  if (!callers.has(socket)) socket.once('close', () => callers.delete(socket));
  callers.set(socket, test);
}

/** A server may outlive the test that started it, and tests may run at once. */
function testOf({ socket }: IncomingMessage): RunningTest | undefined {
  for (const [caller, test] of callers) if (caller.localPort === socket?.remotePort) return test;
  return whole.latestTest;
}

/** The scope of a request, which begins here if it has not yet. */
export function requestScope(message: IncomingMessage, test?: RunningTest): AsyncScope {
  const known = scopes.get(message);
  if (known) return known;
  const { url = '' } = message;
  const path = (): string => url.replace(/\?.*/s, '');
  const scope: AsyncScope = { unit: { id: nextId(), kind: 'request', path }, test: test ?? testOf(message) };
  connectForEnds();
  scopes.set(message, scope);
  // The end of a body may come in a later packet, outside the scope.
  message.prependListener('end', () => message.listenerCount('end') > 1 && enter(scope));
  for (const start of starts) start(message, scope);
  return scope;
}

/** Ends a request's unit once its response has been sent, or its client has gone. */
export function endWithResponse({ unit }: AsyncScope, response: ServerResponse): void {
  if (!unit || ending.has(unit)) return;
  ending.add(unit);
  function end(): void {
    response.off('finish', end).off('close', end);
    if (unit) guarded('node:http', () => ended(unit, !response.headersSent, response.statusCode));
  }
  response.on('finish', end).on('close', end);
}

function watchServers(): void {
  subscribe<{ request: IncomingMessage; response: ServerResponse }>('http.server.request.start', (started) => {
    const scope = requestScope(started.request);
    endWithResponse(scope, started.response);
    enter(scope);
  });
}

export const http: Library = { name: 'node:http', start: watchServers };

/** Only a test process has need of this. */
export function watchHttpClients(): void {
  const fetches = new WeakMap<object, RunningTest | undefined>();
  subscribe<{ request: ClientRequest }>('http.client.request.start', ({ request }) =>
    sentBy(request.socket, currentScope().test),
  );
  subscribe<{ request: object }>('undici:request:create', ({ request }) => fetches.set(request, currentScope().test));
  subscribe<{ request: object; socket: Socket }>('undici:client:sendHeaders', ({ request, socket }) =>
    sentBy(socket, fetches.get(request)),
  );
}
