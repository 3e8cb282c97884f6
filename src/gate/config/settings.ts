import { existsSync } from 'node:fs';
import type { Policy } from '../../policy/policy.js';
import type { Origin, Orm } from '../../rules/finding.js';
import { DEFAULT_GROWTH, type Growth } from '../baseline/growth.js';
import type { FailOn } from './fail-on.js';
import type { Config } from './schema.js';

export { FAIL_ON } from './fail-on.js';

const CONFIG_FILE = 'pgsleuth.config.json';

/** The flags that name the config file or take precedence over it. */
export interface Overrides {
  readonly config?: string;
  readonly orm?: Orm;
  readonly rtt?: number;
  readonly failOn?: FailOn;
  readonly maxStatements?: number;
}

export interface Settings {
  /** The config file, or where it would be. */
  readonly file: string;
  readonly policy: Policy;
  readonly failOn: FailOn;
  /** Whose loops are judged. */
  readonly origins: readonly Origin[];
  /** Absent if growth fails nothing. */
  readonly growth: Growth | undefined;
  /** True if the baseline holds the statements of every test and route that a hook names. */
  readonly budgetsFromBaseline: boolean;
  readonly budgets: NonNullable<Config['budgets']>;
  /** Stands in for `budgets.run.statements`. */
  readonly maxStatements?: number;
  /** Patterns for the servers whose connections are neither led through nor missed. */
  readonly unwatched: readonly string[];
}

async function readConfig(file: string): Promise<Config> {
  // The validator is slow to load, so a run with no file goes without it.
  const [{ readDocument }, { configSchema }] = await Promise.all([import('./document.js'), import('./schema.js')]);
  return readDocument(file, [configSchema]);
}

export async function loadSettings(flags: Overrides): Promise<Settings> {
  const file = flags.config ?? CONFIG_FILE;
  const config = flags.config !== undefined || existsSync(file) ? await readConfig(file) : {};
  const { enabled = true, ...growth } = config.baseline?.growth ?? {};
  return {
    file,
    policy: {
      rules: config.rules ?? {},
      ignore: config.ignore ?? [],
      appCode: config.appCode ?? [],
      orm: flags.orm ?? config.orm,
      rttMs: flags.rtt ?? config.rtt ?? 1,
    },
    failOn: flags.failOn ?? config.failOn ?? 'high',
    origins: ['app', ...(config.failOnOrigins ?? [])],
    growth: enabled ? { ...DEFAULT_GROWTH, ...growth } : undefined,
    budgetsFromBaseline: config.baseline?.budgets ?? false,
    budgets: config.budgets ?? {},
    maxStatements: flags.maxStatements,
    unwatched: config.unwatched ?? [],
  };
}
