import type { Notice } from '../../../src/report/report.js';
import { sentence } from '../format.js';

/** The report's notices, and those that only the browser can know. */
export interface PageNotice {
  readonly kind: Notice['kind'] | 'feed-lost' | 'request-failed';
  readonly message: string;
}

const TITLES: Record<PageNotice['kind'], string> = {
  'upstream-down': 'Postgres is unreachable',
  'config-not-applied': 'The config was not applied',
  'catalog-unavailable': 'Catalog unavailable',
  'traffic-dropped': 'Traffic dropped',
  'sql-unparsed': 'SQL not parsed',
  'limit-reached': 'Limit reached',
  'connection-unseen': 'Some connections were not seen',
  'other-database': 'Another database was used',
  'hook-stepped-aside': 'A hook stepped aside',
  'hook-version': 'A hook has another version',
  'blind-tests': 'Some tests may hide a loop',
  'log-failed': 'Query log failed',
  'capture-failed': 'Capture failed',
  'run-unfinished': 'The recorded run had no verdict',
  'capture-cut-short': 'Capture cut short',
  'feed-lost': 'Live feed lost',
  'request-failed': 'Request failed',
};

export function Notices({ notices }: { readonly notices: readonly PageNotice[] }) {
  return (
    <div class="notices" role="status">
      {notices.map(({ kind, message }) => (
        <p class={`notice ${kind}`}>
          <strong>{TITLES[kind]}.</strong> {sentence(message)}
        </p>
      ))}
    </div>
  );
}
