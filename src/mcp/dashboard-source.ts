import type { Proof } from '../cures/proof/answers.js';
import type { Report } from '../report/report.js';
import { UserError } from '../user-error.js';
import type { RepeatList } from '../why/repeat-list.js';
import type { FindingSource } from './source.js';

const TIMEOUT_MS = 60_000;

/** A running `serve`. `link` may be the one that it printed, with the token in it. It is first called when asked. */
export function dashboardSource(link: string, givenToken: string | undefined): FindingSource {
  const address = link.includes('://') ? link : `http://${link}`;
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.username) {
    throw new UserError('--url takes the address of the dashboard that serve printed, such as http://127.0.0.1:7654.');
  }
  const token = givenToken ?? url.searchParams.get('token');
  const base = url.origin + url.pathname.replace(/\/+$/, '');

  async function request(method: string, path: string): Promise<unknown> {
    const response = await fetch(`${base}/api/${path}`, {
      method,
      headers: token ? { authorization: `Bearer ${token}` } : {},
      redirect: 'error',
      signal: AbortSignal.timeout(TIMEOUT_MS),
    }).catch(() => {
      throw new Error(`pgsleuth does not answer at ${base}. Start it with "pgsleuth serve -- COMMAND", and ask again.`);
    });
    if (response.status === 204) return undefined;
    if (response.status === 401) throw new Error('The token is missing or wrong. Start pgsleuth mcp with --token.');
    const body: unknown = await response.json().catch(() => undefined);
    if (response.ok && body) return body;
    throw new Error((body as { error?: string } | undefined)?.error ?? `${base} is not a pgsleuth dashboard.`);
  }

  return {
    async report() {
      const report = (await request('GET', 'report')) as Report;
      if (!Array.isArray(report.findings)) throw new Error(`${base} is not a pgsleuth dashboard.`);
      return report;
    },
    why: async (text) => (await request('GET', `why?${new URLSearchParams({ text })}`)) as RepeatList,
    prove: async (id) => (await request('POST', `findings/${encodeURIComponent(id)}/proof`)) as Proof,
    async markBefore() {
      await request('POST', 'reset');
      return 'Make the edit, let the app reload, repeat the same requests or tests, then call compare_findings.';
    },
  };
}
