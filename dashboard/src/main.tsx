import { render } from 'preact';
import { App } from './app.js';
import { liveBackend } from './data/live-backend.js';
import { snapshotBackend } from './data/snapshot-backend.js';
import { SessionContext } from './data/use-data.js';
import { restoreTheme } from './parts/theme.js';
import { keepTextInOrder } from './plain-text.js';
import './styles/base.css';
import './styles/frame.css';
import './styles/parts.css';
import './styles/tables.css';
import './styles/findings.css';
import './styles/source.css';
import './styles/lineage.css';
import './styles/waterfall.css';

const snapshot = document.getElementById('snapshot')?.textContent;
const backend = snapshot ? snapshotBackend(JSON.parse(snapshot)) : liveBackend;

// The server has turned the link's token into a cookie. Keep it out of the address bar and of shared links.
if (backend.live && location.search) history.replaceState(history.state, '', location.pathname + location.hash);

restoreTheme();
keepTextInOrder();
render(
  <SessionContext.Provider value={{ backend, changes: new EventTarget() }}>
    <App />
  </SessionContext.Provider>,
  document.getElementById('app') as HTMLElement,
);
