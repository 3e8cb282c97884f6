// Views live in the URL's fragment, which works from a server and from a file alike.
import { useLayoutEffect, useState } from 'preact/hooks';

export interface Route {
  readonly view: string;
  readonly id: string | undefined;
  readonly params: URLSearchParams;
  /** Rises with each link that is followed, and with Back and Forward. A change of parameters in place leaves it. */
  readonly visit: number;
}

type Params = Readonly<Record<string, string | number | undefined>>;

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function currentRoute(visit = 0): Route {
  const [, view, id, query] = /^#?\/?([^/?]*)\/?([^?]*)\??(.*)$/.exec(location.hash) ?? [];
  return { view: view || 'findings', id: id ? decode(id) : undefined, params: new URLSearchParams(query), visit };
}

export function href(view: string, id?: string, params: Params = {}): string {
  const given = Object.entries(params).flatMap(([name, value]) => (value ? [[name, `${value}`]] : []));
  const query = `${new URLSearchParams(given)}`;
  return `#/${view}${id ? `/${encodeURIComponent(id)}` : ''}${query && `?${query}`}`;
}

/** Some of the parameters, as a query. */
export const paramsOf = <Name extends string>(route: Route, ...names: Name[]) =>
  Object.fromEntries(names.map((name) => [name, route.params.get(name) ?? undefined])) as Partial<Record<Name, string>>;

/** The link to `route` with some parameters changed. An empty value removes one. */
export const withParams = (route: Route, changes: Params): string =>
  href(route.view, route.id, { ...Object.fromEntries(route.params), ...changes });

/** Changes the current entry of the history. Safari throws when that is done too often, as by a key that is held down. */
export function replaceEntry(state: unknown, url?: string): void {
  try {
    history.replaceState(state, '', url);
  } catch {
    // The entry stays as it was, and the next change will catch up.
  }
}

/** Notes how the view stands, such as which rows are open, for Back and for a reload. */
export function keepParams(changes: Params): void {
  replaceEntry(history.state, withParams(currentRoute(), changes));
  dispatchEvent(new Event('paramschange'));
}

/** Changes what a list holds with no new entry in the history, and returns to its first page. */
export const setParams = (changes: Params): void => keepParams({ offset: undefined, ...changes });

/** The keys that a parameter lists, such as those of the open rows. */
export const listIn = (route: Route, name: string): string[] => route.params.get(name)?.split(',') ?? [];

/** A parameter's list, with `key` added if it was not there and removed if it was. */
export const toggled = (keys: readonly string[], key: string): string[] =>
  keys.includes(key) ? keys.filter((it) => it !== key) : [...keys, key];

export function useRoute(): Route {
  const [route, setRoute] = useState(() => currentRoute());
  useLayoutEffect(() => {
    const arrive = () => setRoute(({ visit }) => currentRoute(visit + 1));
    const update = () => setRoute(({ visit }) => currentRoute(visit));
    addEventListener('hashchange', arrive);
    addEventListener('paramschange', update);
    return () => {
      removeEventListener('hashchange', arrive);
      removeEventListener('paramschange', update);
    };
  }, []);
  return route;
}
