// Fastify, and the requests that tests inject into it. No hook is added to the app, whose order of events stays the same.
import type { IncomingMessage, ServerResponse } from 'node:http';
import { field, onAssign, onUse, prototypeOf } from '../intercept.js';
import { type Library, modulesOf } from '../library.js';
import { type AsyncScope, currentScope, enter, scoped, whole } from '../scope.js';
import { type CallPath, capturePath } from '../source/stack.js';
import { endWithResponse, requestScope } from './http.js';

interface FastifyRequestShape {
  readonly routeOptions?: { url?: string; handler?: object };
}

const PART = 'Fastify';
const handlers = new WeakMap<object, CallPath | undefined>();

function begin(served: FastifyRequestShape, message: IncomingMessage): void {
  const scope = requestScope(message);
  const { unit: request } = scope;
  enter(scope);
  if (!request) return;
  let route: string | undefined;
  // The request is still being put together.
  request.name = () => {
    if (route) return route;
    const { url, handler } = served.routeOptions ?? {};
    request.handler = handler && handlers.get(handler);
    route = url && `${message.method} ${url}`;
    return route;
  };
}

function watchInjected({ exports }: { exports: unknown }): void {
  let scope: AsyncScope = {};
  scoped(PART, prototypeOf(exports), ['prepare'], () => scope);
  onUse<IncomingMessage>(PART, prototypeOf(exports), 'prepare', (message) => {
    scope = requestScope(message, currentScope().test ?? whole.latestTest);
  });
}

export const fastify: Library = {
  name: PART,
  modules: [
    ...modulesOf('fastify', '>=4 <6', {
      'lib/request': ({ exports }) => onAssign(PART, prototypeOf(exports), 'raw', begin),
      // An injected request has no server to tell of its response.
      'lib/reply': ({ exports }) =>
        onAssign<object, ServerResponse>(PART, prototypeOf(exports), 'raw', (_, raw) =>
          endWithResponse(currentScope(), raw),
        ),
      'lib/context': ({ exports }) =>
        onAssign<object, object>(
          PART,
          prototypeOf(field(exports, 'Context') ?? exports),
          'handler',
          (_, handler) => handler && handlers.set(handler, capturePath()),
        ),
    }),
    ...modulesOf('light-my-request', '>=5 <7', { 'lib/request': watchInjected }),
  ],
};
