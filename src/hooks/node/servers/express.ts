// Express 4 and 5. A request knows only the path at which its router is mounted, so the layers' patterns are kept here.
import type { IncomingMessage } from 'node:http';
import { field, onChange, onUse, prototypeOf } from '../intercept.js';
import { type LoadedModule, onLoad } from '../modules.js';
import { guarded } from '../notes.js';
import { currentScope, enter, type ServedRequest } from '../scope.js';
import { type CallPath, capturePath } from '../stack.js';
import { onRequest } from './http.js';

interface ExpressLayer {
  /** The part of the URL that it last matched. */
  readonly path?: string;
  readonly route?: object;
}

const PART = 'Express';
const layers = new WeakMap<object, { pattern: string; declared: CallPath | undefined }>();
/** With the pattern of each `baseUrl` that the request has had. */
const visits = new WeakMap<ServedRequest, { message: IncomingMessage; mounts: Map<string, string> }>();
let loaded = false;

const spell = (path: unknown): string => (Array.isArray(path) ? path.map(spell).join('|') : String(path));

function visit(layer: ExpressLayer): void {
  const { request } = currentScope();
  const state = request && visits.get(request);
  const known = layers.get(layer);
  if (!request || !state || !known) return;
  const { message, mounts } = state;
  const base = String(field(message, 'baseUrl') ?? '');
  const patternOf = (path: string): string => mounts.get(path) ?? '/*';
  request.handler = known.declared ?? request.handler;

  if (layer.route) {
    const prefix = patternOf(base);
    const route = `${message.method} ${prefix}${prefix && known.pattern === '/' ? '' : known.pattern}`;
    request.route = () => route;
    return;
  }
  const depth = layer.path?.replace(/\/$/, '').match(/\//g)?.length;
  if (!depth) return;
  const parent = base.split('/').slice(0, -depth).join('/');
  mounts.set(base, patternOf(parent) + known.pattern.replace(/\/$/, ''));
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

export function watchExpress(): void {
  onLoad(PART, /\/(express[^/]*\/lib\/router|router\/lib)\/layer\.js$/, watchLayers);
  onRequest((message, scope) => {
    if (!loaded || !scope.request) return;
    visits.set(scope.request, { message, mounts: new Map([['', '']]) });
    // Set before each layer. A middleware may have called `next` from another request's callback.
    onChange(PART, message, 'params', () => currentScope() === scope || enter(scope));
  });
}
