import { expect, test } from 'vitest';
import { UTF8 } from '../../src/wire/encoding.js';
import { keyOfText } from '../../src/wire/key.js';
import { addMembers, mayHaveMembers } from '../../src/wire/members.js';

function keysIn(kind, text, binary = false) {
  const [bytes, members] = [Buffer.from(text), []];
  addMembers(kind, binary, bytes, 0, bytes.length, UTF8, 0, members);
  return members.filter((_, at) => at % 3 === 2);
}

test('the keys within arrays and JSON are those that a lookup would send', () => {
  expect(keysIn('array', '{3,NULL,"a b"}')).toEqual([3, keyOfText('a b')]);
  expect(keysIn('json', '{"lead": 7, "note": "words", "share": 0.5, "team": {"ids": ["8", "x"]}}')).toEqual([
    7,
    8,
    keyOfText('x'),
  ]);
  expect(keysIn('json', '\x01[4, 5]', true)).toEqual([4, 5]);
});

test('a UUID is a key under any name, and a text holds keys if it is nothing but a list of numbers', () => {
  const uuid = '0b1f6c5e-7d24-4a39-8c10-52e9a7d3f641';
  expect(keysIn('json', `{"album": ["${uuid}", "words"]}`)).toEqual([keyOfText(uuid)]);
  for (const list of ['3,14,5', '3, 14, 5', '3/14/5']) expect(keysIn('text', list)).toEqual([3, 14, 5]);
  for (const text of ['314', '3.14', '3 of 5', '3,,5']) expect(keysIn('text', text)).toEqual([]);
});

test('so does a text that is JSON', () => {
  const holds = (text) => mayHaveMembers('text', Buffer.from(text), 0, text.length) && keysIn('text', text);
  expect(['{"lead": 7}', '[3, 4]', '[draft]', '[draft] 5', '{}'].map(holds)).toEqual([[7], [3, 4], [], false, false]);
});

test('broken and large values have none, and a long list only its first', () => {
  expect(keysIn('json', '{"id": 7')).toEqual([]);
  expect(keysIn('json', `{"id": 7, "text": "${'x'.repeat(5_000)}"}`)).toEqual([]);
  expect(keysIn('array', `{${new Array(500).fill(1)}}`)).toHaveLength(100);
});
