// Next.js: the routes of its server, and the pages that `next build` renders ahead of time.
import { type Callable, field, replaceExport } from '../intercept.js';
import { type Library, type LoadedModule, modulesOf } from '../library.js';
import { asUnit } from '../units.js';
import { onRequest } from './http.js';

const PART = 'Next.js';
const VERSIONS = '>=14 <17';
const META = Symbol.for('NextInternalRequestMeta');
const APP_FILE = /\/(page|route)$/;

let hasServer = false;

/** `page` is a file's path in `app` or `pages`. Route groups and slots are no part of the URL. */
const patternOf = (page: string): string =>
  page.replace(/\/(\([^/]*\)|@[^/]*)(?=\/)/g, '').replace(APP_FILE, '') || '/';

/** The arguments change from version to version, so `pick` finds the page among those that are text. */
function watchExport(name: string, pick: (texts: readonly string[]) => string | undefined) {
  const nameOf = (args: readonly unknown[]) => (): string | undefined => {
    const page = pick(args.filter((arg) => typeof arg === 'string'));
    return page && `GET ${page}`;
  };
  return (module: LoadedModule): void =>
    replaceExport<Callable>(module, name, (render) => asUnit(PART, { kind: 'request', name: nameOf }, render));
}

function appPage(texts: readonly string[]): string | undefined {
  const page = texts.find((text) => text.startsWith('/') && APP_FILE.test(text));
  return page && patternOf(page);
}

function watchServer(): void {
  if (hasServer) return;
  hasServer = true;
  onRequest((request, { unit }) => {
    if (!unit) return;
    unit.name = () => {
      const pattern = field(field(field(field(request, META), 'match'), 'definition'), 'pathname');
      return typeof pattern === 'string' ? `${request.method} ${pattern}` : undefined;
    };
  });
}

export const next: Library = {
  name: PART,
  modules: modulesOf('next', VERSIONS, {
    'dist/server/request-meta': watchServer,
    'dist/export/routes/app-page': watchExport('exportAppPage', appPage),
    'dist/export/routes/app-route': watchExport('exportAppRoute', appPage),
    'dist/export/routes/pages': (module) => {
      // The page's pattern follows its path. Version 14 has the first name.
      for (const name of ['exportPages', 'exportPagesPage']) watchExport(name, (texts) => texts[1])(module);
    },
  }),
};
