// Go loads the hook by -toolexec, which lets a program change the files that the compiler gets. Unlike -overlay, that also
// reaches the drivers and toolchains in the module cache.
import { accessSync, constants, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGES } from '../hooks/go/toolexec/patches.js';
import { canBeNamed, type Loader, type LoaderSetup } from './hook-variables.js';

const SCRIPT = 'pgsleuth-toolexec';
/** The Node program that the script runs, within the hooks' folder. */
export const TOOLEXEC_PROGRAM = 'go/toolexec.cjs';

/** Splits as Go does: a word may be wrapped in quotes as a whole, and nothing is escaped. */
const wordsOf = (text: string) =>
  [...text.matchAll(/"([^"]*)"|'([^']*)'|\S+/g)].map(([all, double, single]) => double ?? single ?? all);

const forShell = (word: string) => `'${word.replaceAll("'", String.raw`'\''`)}'`;

/** The user's own -toolexec, which ours replaces and then runs. That of a pgsleuth around this one is not run. */
function ownToolexec(flags: string): string[] {
  const given = wordsOf(flags).findLast((flag) => /^--?toolexec=/.test(flag)) ?? '';
  return given.includes(SCRIPT) ? [] : wordsOf(given.slice(given.indexOf('=') + 1));
}

/** A shell script passes most calls straight on, since starting Node for each package would slow the build. */
function scriptText(program: string, own: readonly string[]): string {
  const calls = PACKAGES.map(({ path }) => `"compile ${path}"`).join(' | ');
  const words = own.map((word) => `${forShell(word)} `).join('');
  return `#!/bin/sh
# Go runs each of its tools through this script, which adds pgsleuth's hook to the program.
case "\${1##*/} \${TOOLEXEC_IMPORTPATH%% *}" in "link "* | ${calls}) hooked=true ;; *) hooked=false ;; esac
[ "\${1##*/} $2" != "compile -V=full" ] || hooked=true
if $hooked && [ -f ${forShell(program)} ]; then
  for node in ${forShell(process.execPath)} node; do
    command -v "$node" >/dev/null && NODE_OPTIONS= exec "$node" ${forShell(program)} ${own.length} ${words}"$@"
  done
fi
exec ${words}"$@"
`;
}

/** Writes the script, and gives the flag that names it. Nothing where it could not run. */
function toolexecFlag({ hooks, scratch }: LoaderSetup, ownFlags: string): string | undefined {
  const [program, script] = [join(hooks, TOOLEXEC_PROGRAM), join(scratch, SCRIPT)];
  if (!canBeNamed(script) || !existsSync('/bin/sh') || !existsSync(program)) return undefined;
  writeFileSync(script, scriptText(program, ownToolexec(ownFlags)), { mode: 0o755 });
  try {
    accessSync(script, constants.X_OK);
    if (/^[\w./@+-]+$/.test(script)) return `-toolexec=${script}`;
  } catch {
    // The folder is mounted with noexec.
  }
  return `'-toolexec=/bin/sh "${script}"'`;
}

/** Writes what Go needs to load the hook by GOFLAGS. */
export function goLoaders(setup: LoaderSetup): Loader[] {
  const part = toolexecFlag(setup, setup.env.GOFLAGS ?? '');
  return part ? [{ name: 'GOFLAGS', part, separator: ' ', first: false }] : [];
}

/** The text of the file that `go env -w` writes. */
function savedSettings({ GOENV, HOME = '', XDG_CONFIG_HOME }: NodeJS.ProcessEnv): string {
  const folder =
    process.platform === 'darwin'
      ? join(HOME, 'Library/Application Support')
      : XDG_CONFIG_HOME || join(HOME, '.config');
  try {
    return GOENV === 'off' ? '' : readFileSync(GOENV || join(folder, 'go', 'env'), 'utf8');
  } catch {
    return '';
  }
}

/**
 * How a command's builds load the hook. GOFLAGS is used only if it is set already. Setting it would hide the flags of
 * `go env -w`, and a Makefile's own GOFLAGS would then be skipped or exported. So Go otherwise gets a copy of its file of
 * settings, with the flag added.
 */
export function goLoading(setup: LoaderSetup): { loaders: Loader[]; variables: Record<string, string> } {
  const none = { loaders: [], variables: {} };
  try {
    if (setup.env.GOFLAGS) return { ...none, loaders: goLoaders(setup) };
    const settings = savedSettings(setup.env);
    const ownFlags = [...settings.matchAll(/^GOFLAGS=(.*)$/gm)].at(-1)?.[1] ?? '';
    const flag = toolexecFlag(setup, ownFlags);
    if (!flag) return none;
    const GOENV = join(setup.scratch, 'go-env');
    const others = settings.split('\n').filter((line) => line !== '' && !line.startsWith('GOFLAGS='));
    // The settings may hold the password of a module proxy.
    writeFileSync(GOENV, [...others, `GOFLAGS=${`${ownFlags} ${flag}`.trim()}\n`].join('\n'), { mode: 0o600 });
    return { ...none, variables: { GOENV } };
  } catch {
    return none;
  }
}
