// Express 4 and 5. A request knows only the path at which its router is mounted, so the layers' patterns are kept here.
import type { IncomingMessage } from 'node:http';
import { field, onChange, onUse, prototypeOf } from '../intercept.js';
import { type Library, type LoadedModule, modulesOf } from '../library.js';
import { guarded } from '../notes.js';
import { currentScope, enter, type WorkUnit } from '../scope.js';
import { type CallPath, capturePath } from '../source/stack.js';
import { onRequest } from './http.js';

interface ExpressLayer {
  readonly route?: object;
}

const PART = 'Express';
const layers = new WeakMap<object, { pattern: string; declared: CallPath }>();
/** With the pattern of each `baseUrl` that the request has had, and that of the router now at work. */
const visits = new WeakMap<WorkUnit, { message: IncomingMessage; mounts: Map<string, string>; parent: string }>();
let loaded = false;

const baseOf = (message: IncomingMessage): string => String(field(message, 'baseUrl') ?? '');
const spell = (path: unknown): string => (Array.isArray(path) ? path.map(spell).join('|') : String(path));

function visit(layer: ExpressLayer): void {
  const { unit: request } = currentScope();
  const state = request && visits.get(request);
  const known = layers.get(layer);
  if (!request || !state || !known) return;
  const { message, mounts } = state;
  const base = baseOf(message);
  const patternOf = (path: string): string => mounts.get(path) ?? '/*';
  if (known.declared.hasAppFrame) request.handler = known.declared;

  if (layer.route) {
    const prefix = patternOf(base);
    const route = `${message.method} ${prefix}${prefix && known.pattern === '/' ? '' : known.pattern}`;
    request.name = () => route;
    return;
  }
  if (base !== state.parent) mounts.set(base, patternOf(state.parent) + known.pattern.replace(/\/$/, ''));
}

function watchLayers(module: LoadedModule): void {
  const prototype = prototypeOf(module.exports);
  if (!field(prototype, 'match')) return;
  loaded = true;
  for (const method of ['handle_request', 'handleRequest']) onUse(PART, prototype, method, visit);
  const made = (layer: object, path: unknown): object => {
    guarded(PART, () => layers.set(layer, { pattern: spell(path), declared: capturePath() }));
    return layer;
  };
  module.exports = new Proxy(module.exports as new (...args: unknown[]) => object, {
    construct: (type, args, newType) => made(Reflect.construct(type, args, newType), args[0]),
    apply: (type, self, args) => made(Reflect.apply(type, self, args) ?? self, args[0]),
  });
}

function watchRequests(): void {
  onRequest((message, scope) => {
    if (!loaded || !scope.unit) return;
    const state = { message, mounts: new Map([['', '']]), parent: '' };
    visits.set(scope.unit, state);
    // A router sets these when a layer matches, before it adds the layer's part to `baseUrl`.
    onChange(PART, message, 'params', () => {
      state.parent = baseOf(message);
      // A middleware may have called `next` from another request's callback.
      if (currentScope().unit !== scope.unit) enter(scope);
    });
  });
}

export const express: Library = {
  name: PART,
  start: watchRequests,
  modules: [
    ...modulesOf('express', '>=4 <5', { 'lib/router/layer': watchLayers }),
    // Express 5 has its router in a package.
    ...modulesOf('router', '>=1 <3', { 'lib/layer': watchLayers }),
  ],
};
