// The Node hook's entry. Node loads it before the app, into every process and thread.
import Module from 'node:module';
import { isMainThread, parentPort } from 'node:worker_threads';

/** Two copies of the hook may be named in NODE_OPTIONS. */
const LOADED = Symbol.for('pgsleuth.hook');

/** Node runs every `--require` again in a loader thread. The app must not notice a thread that is only the hook's. */
function skipOtherPreloads(): void {
  const options = [...process.execArgv, process.env.NODE_OPTIONS].join(' ');
  if (process.versions.pnp || /--(import|(experimental-)?loader)\b|\.pnp\.cjs/.test(options)) return;
  const loading = Module as unknown as { _load(name: string, parent?: Module, ...rest: unknown[]): unknown };
  const load = loading._load.bind(Module);
  loading._load = (name, parent, ...rest) => (parent?.id === 'internal/preload' ? {} : load(name, parent, ...rest));
}

const isLoaderThread = !isMainThread && !parentPort;
if (isLoaderThread) skipOtherPreloads();
else if (!(LOADED in process)) {
  Object.defineProperty(process, LOADED, { value: true });
  // The bundler puts that file into this one, and evaluates it only here.
  require('./start.js');
}
