// Ways to learn what a library does. A plain wrapper shows in the stack of every error that is made beneath it, so most
// of these have returned before the library's code runs.
import type { LoadedModule } from './library.js';
import { guarded } from './notes.js';

export type Callable = (...args: never[]) => unknown;

const { Proxy: NativeProxy } = globalThis;

export const field = (owner: unknown, name: PropertyKey): unknown =>
  (owner as Record<PropertyKey, unknown> | null | undefined)?.[name];

export function prototypeOf(type: unknown): object | undefined {
  return typeof type === 'function' ? type.prototype : undefined;
}

/** The prototype of an exported class. A CommonJS file's `default` may be its exports themselves. */
export const exportedPrototype = ({ exports }: LoadedModule, name: string): object | undefined =>
  prototypeOf(field(exports, name) ?? (name === 'default' ? exports : undefined));

/** Sets a property that loops, copies and logs pass over. */
export function hide(owner: object, name: PropertyKey, value: unknown): void {
  Object.defineProperty(owner, name, { value, configurable: true, writable: true, enumerable: false });
}

/** A stand-in for `target`. Before each call, `prepare` runs, and may give a function to make the call with. */
export function before<T extends Callable>(part: string, target: T, prepare: () => unknown): T {
  return new NativeProxy<T>(target, {
    get apply() {
      const trap = guarded(part, prepare);
      return typeof trap === 'function' ? (trap as typeof Reflect.apply) : undefined;
    },
  });
}

/** Gives a wrapper the name and the length of its function. Libraries look at both. */
function alike<T>(original: object, wrapper: T): T {
  for (const key of ['name', 'length']) Reflect.defineProperty(wrapper as object, key, { value: field(original, key) });
  return wrapper;
}

/** Replaces each of these methods that `owner` has. */
export function replace<T extends Callable>(owner: unknown, names: readonly string[], make: (method: T) => T): void {
  for (const name of names) {
    const method = field(owner, name);
    if (typeof method === 'function') (owner as Record<string, unknown>)[name] = alike(method, make(method as T));
  }
}

/** Replaces an exported function or class, if the module has it. */
export function replaceExport<T>(module: LoadedModule, name: string, make: (exported: T) => T): void {
  const { exports } = module;
  if (name === 'default' && typeof exports === 'function') module.exports = make(exports as T);
  const exported = field(exports, name);
  if (typeof exported !== 'function') return;
  const value = alike(exported, make(exported as T));
  if (Reflect.set(exports as object, name, value)) return;
  // Compilers export through getters that cannot be redefined.
  const changed = { ...Object.getOwnPropertyDescriptors(exports), [name]: { value, enumerable: true, writable: true } };
  module.exports = Object.create(Object.getPrototypeOf(exports), changed);
}

type Constructor = new (...args: unknown[]) => object;

/** A stand-in for a class, which tells of each instance that is made of it or of a subclass. */
export const watchedClass = <T extends Constructor>(
  part: string,
  type: T,
  made: (instance: object, args: readonly unknown[]) => void,
): T =>
  new NativeProxy(type, {
    construct(target, args, newType) {
      const instance = Reflect.construct(target, args, newType);
      guarded(part, () => made(instance, args));
      return instance;
    },
  });

export const onConstruct = (
  part: string,
  module: LoadedModule,
  name: string,
  made: Parameters<typeof watchedClass>[2],
): void => replaceExport<Constructor>(module, name, (type) => watchedClass(part, type, made));

const assign = (owner: object, name: string, value: unknown): boolean =>
  Reflect.defineProperty(owner, name, { value, configurable: true, writable: true, enumerable: true });

/** Tells of each object that inherits from `prototype`, when it is first given this property. */
export function onAssign<T, V = unknown>(
  part: string,
  prototype: object | undefined,
  name: string,
  seen: (owner: T, value: V) => void,
): void {
  if (!prototype || name in prototype) return;
  Object.defineProperty(prototype, name, {
    configurable: true,
    set(this: T & object, value: V) {
      if (assign(this, name, value)) guarded(part, () => seen(this, value));
    },
  });
}

/** Tells of every assignment to this property of one object. */
export function onChange<V>(part: string, owner: object, name: string, seen: (value: V) => void): void {
  let current = field(owner, name);
  Object.defineProperty(owner, name, {
    configurable: true,
    enumerable: true,
    get: () => current,
    set(value: V) {
      current = value;
      guarded(part, () => seen(value));
    },
  });
}

/** Tells of the object on which this method is looked up, as it is just before a call. */
export function onUse<T>(part: string, prototype: object | undefined, name: string, seen: (owner: T) => void): void {
  let method = field(prototype, name);
  if (!prototype || typeof method !== 'function') return;
  Object.defineProperty(prototype, name, {
    configurable: true,
    get(this: T) {
      if (this !== prototype) guarded(part, () => seen(this));
      return method;
    },
    set(this: object, value: unknown) {
      if (this === prototype) method = value;
      else assign(this, name, value);
    },
  });
}
