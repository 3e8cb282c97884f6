import yargs, { type Argv } from 'yargs';
import { suggest } from '../gate/config/nearest.js';
import { UserError } from '../user-error.js';
import { type CommandName, type Flags, OPTIONS, type Option } from './options.js';
import { version } from './version.js';

/** `operands` are the wrapped command for `check`, `fix` and `serve`, the captures for `analyze` and `mcp`, and the folder for `hooks`. */
export type Invocation = {
  [Name in CommandName]: {
    readonly name: Name;
    readonly flags: Flags<Name>;
    readonly operands: readonly string[];
    /** For `fix`: the findings that it is to work on. */
    readonly ids?: readonly string[];
  };
}[CommandName];

const COMMANDS: Readonly<Record<CommandName, { readonly usage: string; readonly summary: string }>> = {
  serve: {
    usage: '[options] [-- COMMAND...]',
    summary: 'Run the proxy and the dashboard, and a dev server behind them',
  },
  check: { usage: '[options] -- COMMAND...', summary: 'Run a command through the proxy, and fail on wasted queries' },
  fix: {
    usage: '[--diff FILE] [ID...] -- COMMAND...',
    summary: 'Edit the source to end loops, and keep the edits that a rerun confirms',
  },
  analyze: { usage: '[options] CAPTURE...', summary: 'Judge one or more captures, with no database' },
  hooks: {
    usage: 'FOLDER',
    summary: 'Write the hooks for an app in its own container, and print the variables that load them',
  },
  mcp: {
    usage: '[--url DASHBOARD | CAPTURE...]',
    summary: 'Serve the findings to a coding agent over MCP, on standard input and output',
  },
};
const NAMES = Object.keys(COMMANDS) as CommandName[];

const EPILOGUE = `Each option also reads a variable: --max-statements reads PGSLEUTH_MAX_STATEMENTS.
Exit codes: 0 passed, 1 over budget or a new finding, 2 wrong usage, 3 no verdict, 4 the command failed.`;

const optionsOf = (name: CommandName) =>
  Object.entries<Option<unknown>>(OPTIONS[name]).map(([key, option]) => {
    const flag = key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    return { key, flag, variable: `PGSLEUTH_${flag.toUpperCase().replaceAll('-', '_')}`, ...option };
  });

function declare(name: CommandName, parser: Argv): void {
  parser.usage(`pgsleuth ${name} ${COMMANDS[name].usage}\n\n${COMMANDS[name].summary}.`).epilogue(EPILOGUE);
  for (const { flag, describe, isSwitch } of optionsOf(name)) {
    parser.option(flag, isSwitch ? { describe, type: 'boolean' } : { describe, type: 'string', requiresArg: true });
  }
}

function listCommands(parser: Argv): void {
  parser.usage('pgsleuth COMMAND [options]\n\nA Postgres proxy that finds the queries your ORM wastes.');
  for (const name of NAMES) parser.command(name, COMMANDS[name].summary);
}

/** yargs takes any value but `true` for false, so `--redact=yes` would show the values. */
function spellSwitch(arg: string): string {
  const option = NAMES.flatMap(optionsOf).find(({ flag, isSwitch }) => isSwitch && arg.startsWith(`--${flag}=`));
  return option ? `--${option.flag}=${option.read(arg.slice(option.flag.length + 3), `--${option.flag}`)}` : arg;
}

/** Variables are looked up by option, as yargs would take any `PGSLEUTH_*` for one, PGSLEUTH_URL included. */
function readFlags(name: CommandName, given: Readonly<Record<string, unknown>>, env: NodeJS.ProcessEnv) {
  const options = optionsOf(name);
  const valid = options.map(({ flag }) => `--${flag}`);
  for (const flag of Object.keys(given).map((key) => `--${key}`)) {
    if (valid.includes(flag)) continue;
    const owners = NAMES.filter((other) => optionsOf(other).some((option) => `--${option.flag}` === flag));
    const meant = /^--(p|port|host)$/.test(flag) ? '--listen' : flag;
    const remedy = owners.length > 0 ? `It belongs to ${owners.join(' and ')}.` : suggest(meant, valid);
    throw new UserError(`${name} has no option ${flag.length === 3 ? flag.slice(1) : flag}. ${remedy}`);
  }
  return Object.fromEntries(
    options.map(({ key, flag, variable, read, isSwitch }) => {
      if (given[flag] === '' || (given[flag] === false && !isSwitch)) throw new UserError(`--${flag} needs a value.`);
      if (given[flag] !== undefined) return [key, read(String(given[flag]), `--${flag}`)];
      // CI systems turn an unset variable into an empty one.
      return [key, env[variable] ? read(env[variable], variable) : undefined];
    }),
  );
}

/** Gives undefined if it has printed the help or the version. What follows `--` is never parsed. */
export function parseArguments(args: readonly string[], env: NodeJS.ProcessEnv): Invocation | undefined {
  const split = args.includes('--') ? args.indexOf('--') : args.length;
  const parser = yargs(args.slice(0, split).map(spellSwitch))
    .scriptName('pgsleuth')
    .locale('en')
    .parserConfiguration({
      'camel-case-expansion': false,
      'dot-notation': false,
      'duplicate-arguments-array': false,
      'parse-numbers': false,
      'parse-positional-numbers': false,
    })
    .version(version())
    .alias('help', 'h')
    .wrap(Math.min(process.stdout.columns || 120, 120))
    .exitProcess(false)
    .fail((message) => {
      throw new UserError(`${message}. See pgsleuth --help.`);
    });
  // Entering a yargs command lays out its help, wanted or not, which would slow every start.
  const name = NAMES.find((each) => each === args[0]);
  if (name) declare(name, parser);
  else listCommands(parser);

  const { _: positionals, $0: _script, ...given } = parser.parseSync();
  if (given.help || given.version) return undefined;
  if (!name) throw unknownCommand(args[0]);

  const stray = positionals.slice(1).map(String);
  const operands = [...(name === 'fix' ? [] : stray), ...args.slice(split + 1)];
  if (name === 'fix' && !operands[0]) {
    throw new UserError('Put the command to run after --, as in: pgsleuth fix -- npm test');
  }
  if (name === 'check' && split === args.length && stray.length > 0) throw misplacedCommand();
  const flags = readFlags(name, given, env);
  if (name === 'check' && (stray.length > 0 || !operands[0])) throw misplacedCommand();
  if (name === 'serve' && (stray.length > 0 || operands[0] === '')) {
    throw new UserError('Give serve the database as --upstream URL, and a command to run after --.');
  }
  if (name === 'hooks' && (operands.length !== 1 || !operands[0])) {
    throw new UserError('Name one folder to write the hooks to, as in: pgsleuth hooks /opt/pgsleuth-hooks');
  }
  if (name === 'analyze' && operands.length === 0) {
    throw new UserError('Name the captures to analyze. "check --record FILE" and "serve --record FILE" write them.');
  }
  if (name === 'mcp' && given.url !== undefined && operands.length > 0) {
    throw new UserError('Give mcp either --url or captures, not both.');
  }
  return { name, flags, operands, ...(name === 'fix' && { ids: stray }) };
}

function misplacedCommand(): UserError {
  return new UserError('Put the command to run after --, as in: pgsleuth check --upstream URL -- npm test');
}

function unknownCommand(word: string | undefined): UserError {
  if (!word || word.startsWith('-')) return new UserError(`Name a command first: ${NAMES.join(', ')}. See --help.`);
  // Only a plain word is echoed: a misplaced URL may hold a password.
  return new UserError(`Unknown command${/^[\w-]+$/.test(word) ? ` ${word}` : ''}. ${suggest(word, NAMES)}`);
}
