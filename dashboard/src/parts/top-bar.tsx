import { useBackend } from '../data/use-data.js';
import { count } from '../format.js';
import { href } from '../route.js';
import { ThemeButton } from './theme.js';

const TABS = [
  ['findings', 'Findings'],
  ['routes', 'Routes'],
  ['tests', 'Tests'],
  ['units', 'Requests'],
  ['shapes', 'Statements'],
  ['log', 'Log'],
  ['why', 'Why'],
] as const;

interface Props {
  readonly view: string;
  readonly findings: number;
  readonly connected: boolean;
  readonly onClear: (() => void) | undefined;
}

export function TopBar({ view, findings, connected, onClear }: Props) {
  const { savedAt } = useBackend();
  return (
    <header class="top-bar">
      <div class="column">
        <a class="brand" href={href('findings')}>
          <svg viewBox="0 0 24 24" aria-hidden="true">
            <circle cx="10.5" cy="10.5" r="8" />
            <path d="m16.5 16.5 5 5M7 8.5h7M10 12.5h4" />
          </svg>
          pgsleuth
        </a>
        <nav aria-label="Views">
          {TABS.map(([name, label]) => (
            <a href={href(name)} aria-current={name === view ? 'page' : undefined}>
              {label}
              {name === 'findings' && findings > 0 && <span class="badge">{count(findings)}</span>}
            </a>
          ))}
        </nav>
        <div class="tools">
          {savedAt === undefined ? (
            <a class={connected ? 'feed' : 'feed lost'} href={href('connect')} title="How the app is connected">
              {connected ? 'Live' : 'Offline'}
            </a>
          ) : (
            <span>Saved {new Date(savedAt).toLocaleString('en-GB', { dateStyle: 'medium', timeStyle: 'short' })}</span>
          )}
          {onClear && (
            <button type="button" title="Empty every view, to compare before and after" onClick={onClear}>
              Clear
            </button>
          )}
          <ThemeButton />
        </div>
      </div>
    </header>
  );
}
