import { expect, test } from 'vitest';
import { from, inTest, request } from '../by-call-site/hooked.js';
import { query, Simulation } from '../support/simulation.js';

// test/hooks/jvm/paging.test.ts runs this rule and its cures on Hibernate itself.

const SCHEMA = 'CREATE TABLE posts (id int PRIMARY KEY); CREATE TABLE tags (post_id int, name text)';
const SQL = 'select p.id, t.name from posts p left join tags t on p.id = t.post_id order by p.id';
const fetched = (rowCount) => ({ ...query(SQL, [], [{ id: 1, name: 'a' }]), rowCount });
const findingsOn = (statements) => new Simulation(SCHEMA).run(statements).report().findings;
const PAGED = { runtime: 'jvm', library: 'hibernate', pagedInMemory: true };

test.each([1, 8000])("Hibernate's word is high, and the only finding, with %i rows", (rows) => {
  expect(findingsOn(request(1, [fetched(rows)], PAGED))).toMatchObject([
    { rule: 'paged-in-memory', confidence: 'high', table: 'posts', origin: 'app', cure: { orm: 'hibernate' } },
  ]);
});

test('the same SQL is no finding without that word', () => {
  expect(findingsOn(request(1, [fetched(50)], { ...PAGED, pagedInMemory: undefined }))).toEqual([]);
});

test("a test's own query, and a fixture's, are not the app's", () => {
  expect(findingsOn(inTest(1, [from(['src/test/java/PostTest.java:9'], fetched(5))], PAGED))).toMatchObject([
    { origin: 'test' },
  ]);
  expect(findingsOn(inTest(1, [fetched(5)], { ...PAGED, phase: 'setup' }))).toMatchObject([{ origin: 'setup' }]);
});
