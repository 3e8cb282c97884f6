import { createContext } from 'preact';
import { useContext, useEffect, useRef, useState } from 'preact/hooks';
import type { Backend } from './backend.js';

export interface Session {
  readonly backend: Backend;
  /** Dispatches `change` when the views may have changed. */
  readonly changes: EventTarget;
}

export const SessionContext = createContext<Session>(undefined as never);
export const useBackend = (): Backend => useContext(SessionContext).backend;

const MIN_GAP_MS = 250;
const RETRY_MS = 1500;

export interface Loaded<Data> {
  /** The latest answer. It stays while the next is on its way, and after a failure. */
  readonly data?: Data;
  /** Whether any answer has come. */
  readonly ready: boolean;
  readonly error?: string;
}

/**
 * Loads now, when `key` changes, and after each change unless `paused`. One request is in flight at a time, followed
 * by a rest at least as long as it took, so that an open dashboard cannot crowd out analysis.
 */
export function useData<Data>(load: (backend: Backend) => Promise<Data>, key = '', paused = false): Loaded<Data> {
  const { backend, changes } = useContext(SessionContext);
  const [state, setState] = useState<Loaded<Data>>({ ready: false });
  const latest = useRef({ paused, resume: () => {} });
  latest.current.paused = paused;

  useEffect(() => {
    let wanted = true;
    let busy = false;
    let stale = false;
    let loaded = false;
    const frozen = () => loaded && latest.current.paused;

    async function refresh() {
      stale = true;
      if (busy) return;
      busy = true;
      while (stale && wanted && !frozen()) {
        stale = false;
        const started = performance.now();
        let rest = MIN_GAP_MS;
        try {
          const data = await load(backend);
          if (frozen()) stale = true;
          else if (wanted) setState({ data, ready: true });
          loaded = true;
        } catch (error) {
          if (wanted) setState((old) => ({ ...old, error: (error as Error).message }));
          stale = true;
          rest = RETRY_MS;
        }
        await new Promise((resolve) => setTimeout(resolve, Math.max(rest, performance.now() - started)));
      }
      busy = false;
    }

    latest.current.resume = () => stale && refresh();
    changes.addEventListener('change', refresh);
    refresh();
    return () => {
      wanted = false;
      changes.removeEventListener('change', refresh);
    };
  }, [key]);

  useEffect(() => {
    if (!paused) latest.current.resume();
  }, [paused]);

  return state;
}
