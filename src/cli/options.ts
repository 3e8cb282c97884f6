import { suggest } from '../gate/config/nearest.js';
import { FAIL_ON } from '../gate/config/settings.js';
import { ORMS } from '../rules/finding.js';
import { UserError } from '../user-error.js';

export interface Option<Value> {
  readonly describe: string;
  /** True if it takes no value on the command line. */
  readonly isSwitch?: boolean;
  /** `source` is the flag or variable that gave the text. */
  read(text: string, source: string): Value;
}

const text = (describe: string): Option<string> => ({ describe, read: (value) => value });

const toggle = (describe: string): Option<boolean> => ({
  describe,
  isSwitch: true,
  read(value, source) {
    if (/^(1|true|yes|on)$/i.test(value)) return true;
    if (/^(0|false|no|off)$/i.test(value)) return false;
    throw new UserError(`${source} takes true or false, not "${value}".`);
  },
});

const numeric = (form: RegExp, expected: string, describe: string): Option<number> => ({
  describe,
  read(value, source) {
    if (form.test(value)) return Number.parseFloat(value);
    throw new UserError(`${source} takes ${expected}, not "${value}".`);
  },
});

const choice = <Value extends string>(values: readonly Value[], describe: string): Option<Value> => ({
  describe: `${describe}: ${values.join(', ')}`,
  read(value, source) {
    const found = values.find((each) => each === value);
    if (found) return found;
    throw new UserError(`${source} cannot be "${value}". ${suggest(value, values)}`);
  },
});

const analysis = {
  config: text('Config file [pgsleuth.config.json, if it exists]'),
  orm: choice(ORMS, 'Give advice for this ORM'),
  rtt: numeric(/^(\d+|\d*\.\d+)(ms)?$/, 'milliseconds, such as 0.5', 'Round trip in production, in ms [1]'),
  values: toggle('Keep parameter and literal values in the files that are written'),
};

const relay = (listen: string) => ({
  upstream: text(
    'Postgres, as a URL, a JDBC URL or host:port [where the command connects; with no command, DATABASE_URL, PG* or SPRING_DATASOURCE_*]',
  ),
  listen: text(`Where apps connect, as host:port [${listen}]`),
  record: text('Write a capture for "analyze" to this file'),
  log: text('Append the query log (NDJSON) to this file; - is standard output'),
  hooks: toggle(
    'Learn the request, test and source line of JVM, Python, Node, Ruby, Go and PHP apps; --no-hooks turns it off [on]',
  ),
  tlsCert: text('Offer TLS to apps with this certificate'),
  tlsKey: text('The key of that certificate'),
  maxConnections: numeric(/^[1-9]\d*$/, 'a whole number above 0', 'Refuse connections beyond this many'),
});

const gate = {
  baseline: text('Baseline file [pgsleuth.baseline.json, if it exists]'),
  updateBaseline: toggle("Accept this run's findings and scope counts into the baseline"),
  pruneBaseline: toggle('With --update-baseline, also drop the entries whose code did not run'),
  failOn: choice(FAIL_ON, 'Fail on findings from this confidence up [high]'),
  maxStatements: numeric(/^\d+$/, 'a whole number', 'Fail if the run has more statements'),
  why: text('For a table, a file or FILE:LINE, list each repeated statement and why it was or was not reported'),
  json: text('Write the report as JSON to this file'),
  html: text("Write the dashboard's views as one HTML file"),
  htmlSource: toggle("With --html, include the code around each finding's lines"),
  markdown: text('Write a summary for a pull request to this file'),
  junit: text('Write JUnit XML to this file'),
  sarif: text('Write SARIF 2.1.0, for code scanning, to this file'),
};

export const DEFAULT_LISTEN = '127.0.0.1:6543';
export const DEFAULT_DASHBOARD = '127.0.0.1:7654';

const { upstream, listen, tlsCert, tlsKey } = relay('a free loopback port');

/** Each command's options, by the camel-case form of their flags. */
export const OPTIONS = {
  serve: {
    ...relay(DEFAULT_LISTEN),
    dashboard: text(`Where the dashboard and the API listen [${DEFAULT_DASHBOARD}]`),
    token: text('Require this token for the dashboard and the API [a random one, off loopback]'),
    redact: toggle('Show no values in the dashboard'),
    ...analysis,
  },
  check: { ...relay('a free loopback port'), ...gate, ...analysis },
  analyze: { ...gate, ...analysis },
  fix: {
    diff: text(
      'Write the confirmed edits to this file as a patch, and leave the source as it was; - is standard output',
    ),
    ignoreOutput: toggle('Keep an edit even if the command then prints something else'),
    ...{ upstream, listen, tlsCert, tlsKey },
    config: analysis.config,
  },
  hooks: {},
  mcp: {
    url: text(`The dashboard of a running "serve" [http://${DEFAULT_DASHBOARD}]`),
    token: text('Its token, if it has one'),
    config: analysis.config,
    orm: analysis.orm,
    rtt: analysis.rtt,
  },
};

type Values<Table> = { readonly [Name in keyof Table]?: Table[Name] extends Option<infer Value> ? Value : never };

export type CommandName = keyof typeof OPTIONS;
export type Flags<Name extends CommandName> = Values<(typeof OPTIONS)[Name]>;
export type RelayFlags = Values<ReturnType<typeof relay>>;
export type GateFlags = Flags<'analyze'>;
