import { expect, test } from 'vitest';
import { formatAddress, listenError, parseAddress } from '../../src/proxy/address.js';

test.each([
  ['localhost:6543', 'localhost:6543'],
  [' 10.0.0.1:0 ', '10.0.0.1:0'],
  ['6543', '127.0.0.1:6543'],
  [':6543', '0.0.0.0:6543'],
  ['[::1]:6543', '[::1]:6543'],
])('%j is %s', (text, formatted) => {
  expect(formatAddress(parseAddress(text, '--listen'))).toBe(formatted);
});

test.each(['', 'localhost', 'localhost:', '::1:80', '[nope]:80', 'a:70000', 'a:-1', 'http://a:80', 'u:hunter2@a:80'])(
  '%j is refused',
  (text) => {
    expect(() => parseAddress(text, '--listen')).toThrow(/^--listen: (?!.*hunter2).*$/);
  },
);

test.each([
  ['EADDRINUSE', 'already in use'],
  ['EACCES', 'no permission'],
  ['EADDRNOTAVAIL', 'no such address'],
  ['ENOTFOUND', 'no such address'],
])('%s is explained', (code, cause) => {
  const { message } = listenError({ code }, { host: '::1', port: 80 }, '--dashboard');
  expect(message).toMatch(new RegExp(`\\[::1\\]:80: .*${cause}.*--dashboard`));
});
