import { withStorage } from './storage.js';

const KEY = 'pgsleuth-theme';
const root = document.documentElement;

export const restoreTheme = (): void =>
  withStorage((storage) => {
    root.dataset.theme = storage.getItem(KEY) ?? '';
  });

/** Switching back to the system's theme follows the system again. */
function toggleTheme(): void {
  const system = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
  const next = (root.dataset.theme || system) === 'dark' ? 'light' : 'dark';
  const chosen = next === system ? '' : next;
  root.dataset.theme = chosen;
  withStorage((storage) => storage.setItem(KEY, chosen));
}

export function ThemeButton() {
  return (
    <button type="button" class="quiet icon" aria-label="Switch between light and dark" onClick={toggleTheme}>
      <svg viewBox="0 0 16 16" aria-hidden="true">
        <circle cx="8" cy="8" r="6.25" fill="none" stroke="currentColor" stroke-width="1.5" />
        <path d="M8 2a6 6 0 0 1 0 12z" fill="currentColor" />
      </svg>
    </button>
  );
}
