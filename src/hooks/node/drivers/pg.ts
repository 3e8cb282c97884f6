// node-postgres. A query takes its context when it joins the client's queue, and the context is sent when it leaves.
import EventEmitter from 'node:events';
import type { Socket } from 'node:net';
import { ContextWriter, contextOf, type StatementContext } from '../context.js';
import { hasDoor, noteUnseen } from '../door.js';
import { statementAnswered, statementBegun } from '../ends.js';
import { type Callable, hide, onAssign, prototypeOf, replace } from '../intercept.js';
import { type Library, modulesOf } from '../library.js';
import { guarded, note } from '../notes.js';
import { redirect } from '../run/variables.js';
import {
  type AsyncScope,
  bound,
  currentScope,
  enter,
  finalScopeHere,
  scoped,
  scopeHere,
  withoutPath,
} from '../scope.js';
import { leadClient, type PgClient } from './pg-door.js';

/** The messages on which pg, pg-cursor and the like call the app back. */
const ANSWERS = [
  'rowDescription',
  'dataRow',
  'portalSuspended',
  'commandComplete',
  'errorMessage',
  'readyForQuery',
  'copyInResponse',
];

// Tests fake timers.
const { nextTick } = process;

/** Set where a library calls pg from native code, which loses track of the caller. */
export const pgCallers = { unknown: false };

function watchQueue<T>(queue: T[], joins: (item: T) => void, leaves: (item: T) => void): void {
  hide(queue, 'push', (...items: T[]) => {
    guarded('pg', () => items.forEach(joins));
    return Array.prototype.push.apply(queue, items);
  });
  hide(queue, 'shift', () => {
    const item: T | undefined = Array.prototype.shift.call(queue);
    if (item) guarded('pg', () => leaves(item));
    return item;
  });
}

/** Sends `messages` in one packet with the statement, which pg is about to write. */
function writeAhead(socket: Socket, messages: Buffer): void {
  socket.cork();
  socket.write(messages);
  nextTick(() => socket.uncork());
}

function watchClient(client: PgClient, queue: object[]): void {
  const { connection } = client;
  const calls = new WeakMap<object, { scope: AsyncScope; context: StatementContext }>();
  const unanswered: Pick<AsyncScope, 'unit' | 'test'>[] = [];
  let writer: ContextWriter | undefined;
  let whyUnseen: string | undefined;
  let opener: AsyncScope | undefined;

  if (hasDoor) leadClient(client, (why) => (whyUnseen = why));
  connection.once('connect', () => (opener = withoutPath(currentScope())));
  connection.on('parameterStatus', (message) => {
    if (message.parameterName === 'pgsleuth') writer ??= new ContextWriter(message.parameterValue, connection.stream);
  });
  connection.once('readyForQuery', () => writer ?? noteUnseen(String(client.host), client.port, whyUnseen));

  // A socket's events would otherwise belong for ever to the request that opened it.
  const resume = (): void => {
    const query = '_activeQuery' in client ? client._activeQuery : client.activeQuery;
    const scope = query ? calls.get(query)?.scope : opener;
    if (scope !== currentScope()) enter(scope);
  };
  for (const answer of ANSWERS) connection.on(answer, resume);
  connection.once('readyForQuery', () => (opener = undefined));
  connection.on('notification', () => enter());
  connection.on('readyForQuery', () => unanswered.splice(0, 1).forEach(statementAnswered));
  const allAnswered = (): void => unanswered.splice(0).forEach(statementAnswered);
  connection.on('end', allAnswered);
  // A query that pg refuses to send has no answer.
  client.on('drain', allAnswered);

  watchQueue(
    queue,
    (query) => {
      const here = scopeHere();
      const lost = pgCallers.unknown && !here.path?.hasAppFrame;
      calls.set(query, { scope: withoutPath(here), context: contextOf(lost ? {} : here) });
    },
    (query) => {
      const context = calls.get(query)?.context;
      unanswered.push(context ?? {});
      statementBegun(context ?? {});
      const messages = connection.stream.writable && writer?.messages(context);
      if (messages) writeAhead(connection.stream, messages);
    },
  );
}

function watchPool(prototype: object | undefined): void {
  scoped('pg', prototype, ['query'], finalScopeHere);
  // Whoever waits for a connection is called back by the one who releases it.
  replace<(callback?: Callable) => unknown>(
    prototype,
    ['connect'],
    (connect) =>
      function (this: object, callback) {
        return connect.call(this, typeof callback === 'function' ? bound(currentScope(), callback) : callback);
      },
  );
}

function watchClients(prototype: object): void {
  // Older versions have the second name.
  for (const queue of ['_queryQueue', 'queryQueue']) onAssign('pg', prototype, queue, watchClient);
}

/** The prototypes that are patched, or that are of a version which is not known. */
const handled = new WeakSet<object>();

/** Patches the prototype from which `emitter` has this method. */
function recognize(emitter: object, method: string, watch: (prototype: object) => void): void {
  let owner = emitter;
  while (!Object.hasOwn(owner, method)) owner = Object.getPrototypeOf(owner);
  if (handled.has(owner)) return;
  handled.add(owner);
  watch(owner);
}

/** Clients and pools are found as they are made, by their methods. That also finds those of a bundled pg. */
function watchEmitters(): void {
  replace<Callable>(
    EventEmitter,
    ['init'],
    (init) =>
      function (this: object, ...args) {
        if ('_pulseQueryQueue' in this && 'getStartupConf' in this) {
          guarded('pg', () => recognize(this, 'getStartupConf', watchClients));
        } else if ('_pulseQueue' in this && 'newClient' in this) {
          guarded('pg', () => recognize(this, 'newClient', watchPool));
        }
        return init.apply(this, args);
      },
  );
}

export const pg: Library = {
  name: 'pg',
  start: watchEmitters,
  modules: [
    {
      package: 'pg',
      versions: '>=8.0.3 <9',
      file: 'lib/client',
      patch() {},
      stepAside({ exports, realm }) {
        handled.add(prototypeOf(exports) ?? {});
        redirect(realm.process.env);
      },
    },
    ...modulesOf('pg-native', '*', {
      index({ realm }) {
        note('stepped-aside', 'pg-native keeps its socket to itself: use the JavaScript client of pg');
        redirect(realm.process.env);
      },
    }),
  ],
};
