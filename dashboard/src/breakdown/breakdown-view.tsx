import type { Report } from '../../../src/report/report.js';
import { shareWasted } from '../../../src/views/queries.js';
import type { BreakdownQuery, Subtotal } from '../../../src/views/views.js';
import { useData } from '../data/use-data.js';
import { count, duration, percent, plural } from '../format.js';
import { Blank, Heading, Pending } from '../parts/layout.js';
import { Narrowed } from '../parts/narrowed.js';
import { Pager, pageOf, Search } from '../parts/paging.js';
import { cellClass, type SortColumn, SortHead, sortOf } from '../parts/sortable.js';
import { href, paramsOf, type Route } from '../route.js';
import { type BreakdownKind, NOUNS } from './kinds.js';
import { TestFile } from './test-file.js';

type Column = SortColumn<BreakdownQuery['sort']> & { text(subtotal: Subtotal): string };

const COLUMNS: readonly Column[] = [
  { key: 'units', label: 'Requests', optional: true, text: ({ units }) => count(units) },
  { key: 'statements', label: 'Statements', text: ({ statements }) => count(statements) },
  { key: 'timeMs', label: 'Time', text: ({ timeMs }) => duration(timeMs) },
  { key: 'wastedMs', label: 'Wasted', text: ({ wastedMs }) => duration(wastedMs) },
  { key: 'share', label: 'Wasted %', text: (subtotal) => percent(shareWasted(subtotal)) },
];

const WORDS = {
  routes: { title: 'Routes', column: 'Route', from: 'A hook or a comment tag names each request’s route.' },
  tests: { title: 'Tests', column: 'Test', from: 'A hook names each test, or a suite opens a scope for it.' },
};

function SubtotalRow({ of, subtotal, columns }: { of: BreakdownKind; subtotal: Subtotal; columns: readonly Column[] }) {
  const { name, file, findings } = subtotal;
  const found = findings.filter(({ byApp }) => byApp).length;
  const apart = findings.filter(({ byApp, places }) => !byApp && places.length > 0).length;
  return (
    <tr data-row={`${name} ${file}`}>
      <td class="lead">
        <a class="unit-label" href={href(of, name, { file })}>
          {name}
        </a>{' '}
        <TestFile name={name} file={file} /> {found > 0 && <span class="tag high">{plural(found, 'finding')}</span>}{' '}
        {apart > 0 && <span class="tag">{plural(apart, 'finding')} outside the app’s code</span>}
      </td>
      {columns.map((column) => (
        <td class={cellClass(column)}>
          {column.text(subtotal)}
          {column.key === 'share' && subtotal.wastedMs > 0 && (
            <span class="meter wasted" style={{ '--share': shareWasted(subtotal) }} />
          )}
        </td>
      ))}
    </tr>
  );
}

export function BreakdownView({ of, route, report }: { of: BreakdownKind; route: Route; report: Report }) {
  const columns = COLUMNS.filter(({ key }) => of === 'routes' || key !== 'units');
  const sort = sortOf(route, columns) ?? 'wastedMs';
  const query = { ...pageOf(route), ...paramsOf(route, 'search', 'finding'), of, sort };
  const loaded = useData((backend) => backend.breakdown(query), JSON.stringify(query));
  const breakdown = loaded.data?.items;
  const { title, column, from } = WORDS[of];
  return (
    <>
      <header class="view-head">
        <Heading title={title} />
        <div class="controls">
          <Search route={route} label={`Search ${of}`} />
        </div>
      </header>
      <Narrowed route={route} report={report} />
      {!breakdown && <Pending loaded={loaded} />}
      {breakdown?.length === 0 &&
        (query.search || query.finding ? (
          <Blank title={`No ${NOUNS[of]} matches`} />
        ) : (
          <Blank title={`No ${of} have been seen`}>
            {from} Hooks load when pgsleuth starts your app, with <code>serve -- COMMAND</code> or <code>check</code>.
          </Blank>
        ))}
      {breakdown?.[0] && (
        <table class="card stacked">
          <thead>
            <tr>
              <th class="lead">{column}</th>
              {columns.map((it) => (
                <SortHead column={it} sort={sort} />
              ))}
            </tr>
          </thead>
          <tbody>
            {breakdown.map((subtotal) => (
              <SubtotalRow key={`${subtotal.name} ${subtotal.file}`} of={of} subtotal={subtotal} columns={columns} />
            ))}
          </tbody>
        </table>
      )}
      {loaded.data && <Pager route={route} total={loaded.data.total} />}
    </>
  );
}
