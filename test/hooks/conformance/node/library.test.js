import assert from 'node:assert';
import { after, beforeEach, test } from 'node:test';
import { connect, send } from './database.js';

const client = await connect();
beforeEach(() => send(client, 'in_fixture'));
after(() => client.end());

test('passes', () => send(client, 'in_passing'));
test('fails', () => send(client, 'in_failing').then(() => assert.fail()));
test('skips', (context) => send(client, 'in_skipped').then(() => context.skip()));
for (const row of ['hush-1', 'hush-2']) test(`rows of ${row}`, () => send(client, 'in_rows'));
