// Jest, and Vitest's vm pools, run the app in contexts of their own, and load its modules themselves.
import vm from 'node:vm';
import { type Callable, field, hide, replace } from '../intercept.js';
import { guarded } from '../notes.js';
import { askFirst } from '../source/positions.js';
import { inspectBundle } from './bundles.js';
import { patcherOf } from './modules.js';

export type Realm = typeof globalThis;
type ModuleBody = (this: unknown, ...args: unknown[]) => unknown;

const PART = "the test runner's module loader";
const watchers: ((realm: Realm) => void)[] = [];
let watching = false;
let newest: WeakRef<Realm> | undefined;

/** The global object that a test runner has made last. */
export const newestRealm = (): Realm | undefined => newest?.deref();

/** Runs `watch` on the main global object, and on each that a test runner makes. */
export function inEveryRealm(watch: (realm: Realm) => void): void {
  watchers.push(watch);
  watch(globalThis);
}

function patching(body: ModuleBody, patch: (exports: unknown, realm?: Realm) => unknown): ModuleBody {
  return function (...args) {
    const result = body.apply(this, args);
    const module = args.slice(0, 3).find((arg) => typeof arg === 'object' && field(arg, 'exports'));
    if (module) Reflect.set(module, 'exports', patch(field(module, 'exports'), newestRealm()));
    return result;
  };
}

export function watchRealms(): void {
  if (watching) return;
  watching = true;
  const { runInContext } = vm;

  replace<typeof vm.createContext>(vm, ['createContext'], (create) => (...args) => {
    const context = create(...args);
    guarded(PART, () => {
      const realm: Realm = runInContext('globalThis', context);
      newest = new WeakRef(realm);
      askFirst(realm.Error);
      for (const watch of watchers) watch(realm);
    });
    return context;
  });

  replace<typeof vm.compileFunction>(vm, ['compileFunction'], (compile) => (...args) => {
    const body = compile(...args);
    const patch = patcherOf(args[2]?.filename);
    return patch ? patching(body as ModuleBody, patch) : body;
  });

  // The exports of these cannot be replaced, so a library among them is treated as a bundled one.
  replace<typeof vm.SourceTextModule & Callable>(
    vm,
    ['SourceTextModule'],
    (type) =>
      new Proxy(type, {
        construct: (target, [source, ...rest], newType) =>
          Reflect.construct(target, [typeof source === 'string' ? inspectBundle(source) : source, ...rest], newType),
      }),
  );

  // A script gives the module's function, which Jest 29 puts in an object.
  vm.Script = new Proxy(vm.Script, {
    construct(type, args, newType) {
      const script: vm.Script = Reflect.construct(type, args, newType);
      const patch = patcherOf(field(args[1], 'filename'));
      const run = script.runInContext.bind(script);
      if (!patch) return script;
      hide(script, 'runInContext', (...given: Parameters<typeof run>) => {
        const result = run(...given);
        if (typeof result === 'function') return patching(result, patch);
        replace<ModuleBody>(result, ['Object.<anonymous>'], (body) => patching(body, patch));
        return result;
      });
      return script;
    },
  });
}
