// The package's export: scopes for Node test runners, and the types of the report.
import type { ScopeRequest } from '../executions/scope-request.js';
import type { ScopeResult } from '../report/report.js';

export type { JudgedReport, Limit, Verdict } from '../gate/budget/verdict.js';
export type { Place, Place as Site, ReportedFinding } from '../places/place.js';
export type { Counts, Report, ScopeResult } from '../report/report.js';
export type { Confidence, Finding, Frame, Origin, RuleId } from '../rules/finding.js';

export interface ScopeOptions extends Omit<ScopeRequest, 'name'> {
  /** The HTTP API. The default is PGSLEUTH_URL, which `pgsleuth check` sets. */
  readonly url?: string;
  /** The default is PGSLEUTH_TOKEN. */
  readonly token?: string;
}

export interface Scope {
  readonly id: string;
  /** A statement with this SQL comment goes to this scope, whatever others are open. */
  readonly comment: string;
  /** Gives the counts and findings of every statement answered so far. Later calls give the same. */
  close(): Promise<ScopeResult>;
}

/** Opens a named scope: the statements from now until `close` are one unit of work. */
export async function openScope(name: string, options: ScopeOptions = {}): Promise<Scope> {
  const { url = process.env.PGSLEUTH_URL, token = process.env.PGSLEUTH_TOKEN, database, application } = options;
  if (!url) throw new Error('PGSLEUTH_URL is not set. Run the tests with "pgsleuth check -- COMMAND", or pass `url`.');

  const call = async <Answer>(method: string, path: string, body?: ScopeRequest): Promise<Answer> => {
    const target = new URL(path, url);
    const response = await fetch(target, {
      method,
      headers: {
        ...(body && { 'content-type': 'application/json' }),
        ...(token && { authorization: `Bearer ${token}` }),
      },
      body: body && JSON.stringify(body),
    }).catch((cause) => {
      throw new Error(`pgsleuth does not answer at ${target.origin}. Is it running?`, { cause });
    });
    if (!response.ok)
      throw new Error(`pgsleuth answered ${response.status} to ${method} ${path}: ${await response.text()}`);
    return (await response.json()) as Answer;
  };

  const { id } = await call<{ id: string }>('POST', '/api/scopes', { name, database, application });
  let result: Promise<ScopeResult> | undefined;
  return {
    id,
    comment: `/*pgsleuth_scope='${id}'*/`,
    close() {
      result ??= call('DELETE', `/api/scopes/${encodeURIComponent(id)}`);
      return result;
    },
  };
}

/** Runs `work` in a scope, and gives the scope's counts and findings. The scope is closed even if `work` throws. */
export async function withScope(
  name: string,
  work: (scope: Scope) => unknown,
  options?: ScopeOptions,
): Promise<ScopeResult> {
  const scope = await openScope(name, options);
  try {
    await work(scope);
  } catch (error) {
    // The test's own error says more than a failure to close would.
    await scope.close().catch(() => {});
    throw error;
  }
  return scope.close();
}
