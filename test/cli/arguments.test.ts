import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parseArguments } from '../../src/cli/arguments.js';
import { OPTIONS } from '../../src/cli/options.js';
import { pgsleuth } from '../support/cli.js';

const parse = (line, env = {}) => parseArguments(line.split(' ').filter(Boolean), env);

test('what follows -- arrives untouched', () => {
  const command = ['npm', '007', '1e3', '0x10', '', '--', '--help', '--json', 'a b'];
  expect(parseArguments(['check', '--', ...command], {}).operands).toEqual(command);
  expect(parse('analyze 007 1.50 -- -odd').operands).toEqual(['007', '1.50', '-odd']);
});

test('a flag beats its variable, and the last flag wins', () => {
  const env = { PGSLEUTH_MAX_STATEMENTS: '5', PGSLEUTH_FAIL_ON: 'none', PGSLEUTH_VALUES: '1', PGSLEUTH_RTT: '' };
  expect(parse('check --log - -- x', env).flags).toEqual({ maxStatements: 5, failOn: 'none', values: true, log: '-' });
  expect(parse('analyze --no-values --max-statements 1 --max-statements=0 a b', env)).toEqual({
    name: 'analyze',
    flags: { maxStatements: 0, failOn: 'none', values: false },
    operands: ['a', 'b'],
  });
});

test('a switch takes no capture for its value, and reads its own like a variable', () => {
  expect(parse('analyze --update-baseline a')).toMatchObject({ flags: { updateBaseline: true }, operands: ['a'] });
  expect(parse('serve --redact=yes --values=0').flags).toEqual({ redact: true, values: false });
});

test('variables that are no option of this command are left alone', () => {
  const env = { PGSLEUTH_URL: 'x', PGSLEUTH_JDBC_URL: 'x', PGSLEUTH_FAIL_ON: 'nonsense', PGSLEUTH_PORT: 'tcp://x' };
  expect(parse('serve', env).flags).toEqual({});
});

test.each([
  ['', 'Name a command'],
  ['serve --port 1', 'Did you mean "--listen"?'],
  ['chek', 'Did you mean "check"?'],
  ['check', 'after --'],
  ['check npm test --watch', 'after --'],
  ['check --upstrem x -- y', 'Did you mean "--upstream"?'],
  ['check --fail-on hihg -- y', 'Did you mean "high"?'],
  ['check --max-statements ten -- y', '--max-statements takes a whole number, not "ten"'],
  ['check --json -- y', 'json'],
  ['check --no-json -- y', '--json needs a value'],
  ['check --baseline= -- y', '--baseline needs a value'],
  ['serve --baseline x', 'It belongs to check and analyze.'],
  ['serve postgres://u:hunter2@h/d', '--upstream URL'],
  ['postgres://u:hunter2@h/d', 'Unknown command.'],
  ['analyze', 'Name the captures'],
])('"pgsleuth %s" is refused', (line, message) => {
  expect(() => parse(line)).toThrow(message);
  expect(() => parse(line)).not.toThrow('hunter2');
});

test('a bad variable is named', () => {
  expect(() => parse('serve', { PGSLEUTH_REDACT: 'maybe' })).toThrow('PGSLEUTH_REDACT takes true or false');
});

test('--help and --version exit 0', async () => {
  const [help, version] = await Promise.all([pgsleuth(['check', '--help']), pgsleuth(['--version'])]);
  expect(help).toMatchObject({ code: 0, stdout: expect.stringContaining('--update-baseline') });
  expect(version).toMatchObject({ code: 0, stdout: expect.stringMatching(/^\d+\.\d+\.\d+\n$/) });
});

test('the docs list exactly the options that exist', () => {
  const page = readFileSync(new URL('../../docs/cli.md', import.meta.url), 'utf8');
  const listed = [...page.matchAll(/^\| `--([\w-]+)/gm)].map(([, flag]) => flag.replaceAll('-', ''));
  const existing = Object.values(OPTIONS).flatMap((table) => Object.keys(table).map((key) => key.toLowerCase()));
  expect(new Set(listed)).toEqual(new Set(existing));
});
