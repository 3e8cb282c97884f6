import type { ApiError } from '../../../src/server/api-types.js';
import type { Backend, Live } from './backend.js';

const RECONNECT_MS = 1000;

const request = (path: string, method = 'GET') =>
  fetch(`api/${path}`, { method }).catch(() => Promise.reject(new Error('pgsleuth does not answer.')));

async function parse<Body>(response: Response): Promise<Body> {
  if (response.ok) return response.status === 204 ? (undefined as Body) : response.json();
  const body: Partial<ApiError> = await response.json().catch(() => ({}));
  throw new Error(body.error ?? `The server answered ${response.status}.`);
}

async function get<Body>(path: string, query: object = {}): Promise<Body> {
  const given = Object.entries(query).filter(([, value]) => value !== undefined && value !== '');
  return parse(await request(`${path}?${new URLSearchParams(given)}`));
}

/** A hidden tab lets go of its stream: a browser allows a host only six connections, and nobody is looking. */
const watch: Live['watch'] = (onChange, onConnected) => {
  let events: EventSource | undefined;
  let retry: number | undefined;
  const stop = () => {
    clearTimeout(retry);
    events?.close();
  };
  const start = () => {
    stop();
    if (document.hidden) return;
    events = new EventSource('api/events');
    events.addEventListener('open', () => onConnected(true));
    events.addEventListener('change', onChange);
    // EventSource gives up for good on an HTTP error, so the retry is ours.
    events.addEventListener('error', () => {
      stop();
      onConnected(false);
      retry = setTimeout(start, RECONNECT_MS);
    });
  };
  document.addEventListener('visibilitychange', start);
  start();
  return () => {
    stop();
    document.removeEventListener('visibilitychange', start);
  };
};

const post = async <Body>(path: string) => parse<Body>(await request(path, 'POST'));

export const liveBackend: Backend = {
  report: () => get('report'),
  code: (id) => get(`findings/${encodeURIComponent(id)}/code`),
  units: (query) => get('units', query),
  async unit(id) {
    const response = await request(`units/${encodeURIComponent(id)}`);
    return response.status === 404 ? undefined : parse(response);
  },
  log: (query) => get('log', query),
  shapes: (query) => get('shapes', query),
  breakdown: ({ of, ...query }) => get(of, query),
  why: (text) => get('why', { text }),
  activity: () => get('activity'),
  live: {
    info: () => get('info'),
    reset: () => post('reset'),
    forgetBefore: async () => parse(await request('before', 'DELETE')),
    prove: (id) => post(`findings/${encodeURIComponent(id)}/proof`),
    explain: (of, id) => post(`${of}/${encodeURIComponent(id)}/explain`),
    watch,
  },
};
