// Views live in the URL's fragment, which works from a server and from a file alike.
import { useLayoutEffect, useState } from 'preact/hooks';

export interface Route {
  readonly view: string;
  readonly id: string | undefined;
  readonly params: URLSearchParams;
}

type Params = Readonly<Record<string, string | number | undefined>>;

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function currentRoute(): Route {
  const [, view, id, query] = /^#?\/?([^/?]*)\/?([^?]*)\??(.*)$/.exec(location.hash) ?? [];
  return { view: view || 'findings', id: id ? decode(id) : undefined, params: new URLSearchParams(query) };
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

/** Changes parameters with no new entry in the history, and returns to the first page. */
export function setParams(changes: Params): void {
  history.replaceState(null, '', withParams(currentRoute(), { offset: undefined, ...changes }));
  dispatchEvent(new Event('hashchange'));
}

export function useRoute(): Route {
  const [route, setRoute] = useState(currentRoute);
  useLayoutEffect(() => {
    const update = () => setRoute(currentRoute());
    addEventListener('hashchange', update);
    return () => removeEventListener('hashchange', update);
  }, []);
  return route;
}
