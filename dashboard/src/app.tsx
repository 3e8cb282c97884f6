import { useContext, useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Report } from '../../src/report/report.js';
import type { Info } from '../../src/server/api-types.js';
import { BreakdownView } from './breakdown/breakdown-view.js';
import { SubtotalView } from './breakdown/subtotal-view.js';
import { ConnectView } from './connect-view.js';
import { SessionContext, useData } from './data/use-data.js';
import { FindingsView } from './findings/findings-view.js';
import { PlaceView } from './findings/place-view.js';
import { Missing, Pending } from './parts/layout.js';
import { Notices, type PageNotice } from './parts/notices.js';
import { RunnerContext } from './parts/on-demand.js';
import { TopBar } from './parts/top-bar.js';
import { href, type Route, setParams, useRoute } from './route.js';
import { useScrollMemory } from './scroll-memory.js';
import { LogView } from './statements/log-view.js';
import { ShapesView } from './statements/shapes-view.js';
import { WhyView } from './statements/why-view.js';
import { UnitView } from './units/unit-view.js';
import { UnitsView } from './units/units-view.js';

const FEED_LOST = 'What you see may be out of date. This page keeps trying to reconnect.';

function View({ route, report, info }: { readonly route: Route; readonly report: Report; readonly info?: Info }) {
  const { view, id } = route;
  const waiting = report.totals.statements === 0;
  if (info && (view === 'connect' || (view === 'findings' && !id && waiting && !report.before))) {
    return <ConnectView info={info} report={report} />;
  }
  if (view === 'findings') {
    return id ? <PlaceView key={id} id={id} report={report} /> : <FindingsView route={route} report={report} />;
  }
  const shared = { route, report };
  if (view === 'routes' || view === 'tests') {
    return id ? (
      <SubtotalView key={view + id} of={view} name={id} {...shared} />
    ) : (
      <BreakdownView key={view} of={view} {...shared} />
    );
  }
  if (view === 'units') return id ? <UnitView key={id} id={id} {...shared} /> : <UnitsView {...shared} />;
  if (view === 'log') return <LogView {...shared} />;
  if (view === 'why') return <WhyView {...shared} />;
  if (view === 'shapes') return <ShapesView {...shared} />;
  return (
    <Missing title="There is no such view">
      <a href={href('findings')}>Go to the findings</a>
    </Missing>
  );
}

function focusSearch(event: KeyboardEvent): void {
  const search = document.querySelector<HTMLElement>('input[type=search]');
  if (event.key !== '/' || event.ctrlKey || event.metaKey || !search || event.target === search) return;
  event.preventDefault();
  search.focus();
}

export function App() {
  const { backend, changes } = useContext(SessionContext);
  const route = useRoute();
  const [connected, setConnected] = useState(true);
  const [clearError, setClearError] = useState<string>();
  const [clearings, setClearings] = useState(0);
  const loaded = useData(() => backend.report());
  // Read again when the feed goes, to learn why, and when it is back, as a restarted proxy may listen elsewhere.
  const { data: info, ready, error: cause } = useData(async () => backend.live?.info(), `${connected}`, true);
  const report = loaded.data;
  const changed = () => changes.dispatchEvent(new Event('change'));

  useEffect(() => backend.live?.watch(changed, setConnected), []);
  useEffect(() => {
    addEventListener('keydown', focusSearch);
    return () => removeEventListener('keydown', focusSearch);
  }, []);

  useScrollMemory(route.visit);
  // The keyboard starts at the top of a new view.
  const main = useRef<HTMLElement>(null);
  useLayoutEffect(() => {
    if (!report) return;
    if (!(document.activeElement instanceof HTMLInputElement)) main.current?.focus({ preventScroll: true });
  }, [route.visit]);

  async function clear() {
    try {
      await backend.live?.reset();
      setClearError(undefined);
      setClearings(clearings + 1);
      if (route.id) location.hash = href('findings');
      else setParams({ until: undefined, open: undefined });
      changed();
    } catch (error) {
      setClearError(`The views were not cleared: ${(error as Error).message}`);
    }
  }

  const failure = clearError ?? (report && loaded.error);
  const notices: PageNotice[] = [...(report?.notices ?? [])];
  if (!connected) notices.unshift({ kind: 'feed-lost', message: `${cause ?? ''} ${FEED_LOST}` });
  else if (failure) notices.unshift({ kind: 'request-failed', message: failure });

  return (
    <>
      <TopBar
        view={route.view}
        findings={report?.findings.filter(({ origin }) => origin === 'app').length ?? 0}
        connected={connected}
        onClear={info?.resettable ? clear : undefined}
      />
      <main class="column" ref={main} tabIndex={-1}>
        <Notices notices={notices} />
        {report && ready ? (
          <RunnerContext.Provider value={info?.resettable ? backend.live : undefined}>
            <View key={`${route.visit} ${clearings}`} route={route} report={report} info={info} />
          </RunnerContext.Provider>
        ) : (
          <Pending loaded={loaded} />
        )}
      </main>
    </>
  );
}
