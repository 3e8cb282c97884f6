import { findPlace } from '../../../src/places/place.js';
import type { Report } from '../../../src/report/report.js';
import { arrows } from '../format.js';
import { href, paramsOf, type Route, withParams } from '../route.js';

const PAGES = { finding: 'findings', unit: 'units', route: 'routes', test: 'tests' };

/** Says what a link has narrowed a list to, and leads back there or on to the whole list. */
export function Narrowed({ route, report }: { readonly route: Route; readonly report: Report }) {
  return (
    <>
      {Object.entries(PAGES).map(([name, view]) => {
        const id = route.params.get(name);
        const finding = name === 'finding' ? findPlace(report.findings, id ?? '') : undefined;
        return (
          id && (
            <p class="narrowed">
              <span>
                Only for{' '}
                <a href={href(view, id, paramsOf(route, 'file'))}>
                  {finding ? arrows(finding.title) : name === 'unit' ? 'one request' : id}
                </a>
              </span>
              <a href={withParams(route, { [name]: undefined, file: undefined, offset: undefined })}>Show all</a>
            </p>
          )
        );
      })}
    </>
  );
}
