// What pgsleuth says of the run: see "Variables" in ../../README.md.
import fs from 'node:fs';
import { runFileIn } from './node-options.js';

export interface HookLoader {
  readonly name: string;
  readonly part: string;
  readonly separator: string;
  readonly first: boolean;
}

export type RedirectGroup = Readonly<Record<string, { original: string | null; redirected: string | null }>>;

interface RunDescription {
  readonly file?: string;
  readonly variables: Readonly<Record<string, string>>;
  readonly loaders: readonly HookLoader[];
  readonly redirects: readonly RedirectGroup[];
}

function read(file: string | undefined): RunDescription {
  const none = { variables: {}, loaders: [], redirects: [] };
  try {
    return file ? { ...none, ...JSON.parse(fs.readFileSync(file, 'utf8')), file } : none;
  } catch {
    // The run has ended, or Node's permission model forbids the file.
    return none;
  }
}

export const run = read(process.env.PGSLEUTH_HOOK_RUN ?? runFileIn(process.env.NODE_OPTIONS));

/** One of pgsleuth's variables, which a tool between it and this process may have dropped. */
export const runVariable = (name: string): string | undefined => process.env[name] ?? run.variables[name];
