import { describe, expect, test } from 'vitest';
import { query, range, Simulation, seeded } from '../support/simulation.js';

const SCHEMA = `
  CREATE TABLE tenants (id int PRIMARY KEY);
  CREATE TABLE users (id int PRIMARY KEY, tenant_id int REFERENCES tenants, manager_id int REFERENCES users, name text);
  CREATE TABLE projects (id int PRIMARY KEY, tenant_id int REFERENCES tenants, owner_id int REFERENCES users, name text);
  CREATE TABLE tasks (id int PRIMARY KEY, project_id int REFERENCES projects, creator_id int REFERENCES users, assignee_id int REFERENCES users);
  CREATE TABLE comments (id int PRIMARY KEY, subject_type text, subject_id int)`;
const NO_FOREIGN_KEYS = SCHEMA.replace(/ REFERENCES \w+/g, '');

const user = (id) =>
  query(
    'SELECT id, tenant_id, manager_id, name FROM users WHERE tenant_id = $1 AND id = $2',
    [1, id],
    [{ id, tenant_id: 1, manager_id: 1 + (id % 3), name: `U${id}` }],
  );
const projectRow = (id, owner) => ({ id, tenant_id: 1, owner_id: owner, name: `P${id}` });
const PROJECT = 'SELECT id, tenant_id, owner_id, name FROM projects WHERE';
const projects = (owners) =>
  query(
    `${PROJECT} tenant_id = $1`,
    [1],
    owners.map((owner, at) => projectRow(at + 1, owner)),
  );
const project = (id, owner = 50) => query(`${PROJECT} id = $1`, [id], [projectRow(id, owner)]);
const tasks = (projectId, people) =>
  query(
    'SELECT id, creator_id, assignee_id FROM tasks WHERE project_id = $1',
    [projectId],
    people.map(([creator, assignee], at) => ({ id: 100 * projectId + at, creator_id: creator, assignee_id: assignee })),
  );
const otherPage = query('SELECT count(*) FROM comments', [], [{ count: 0 }]);
const inTest = (statements) => [query('BEGIN'), ...statements, query('ROLLBACK')];

const findings = (statements, schema = SCHEMA) => new Simulation(schema).run(statements).findings();
const high = (statements) => findings(statements).filter((finding) => finding.startsWith('high'));

describe('an app that opens every request by loading its user', () => {
  test("later requests are no loop over a list of that user's rows", () => {
    const later = range(3).flatMap(() => [user(13), otherPage]);
    expect(
      findings(
        inTest([
          user(13),
          tasks(
            9,
            range(3).map(() => [13, null]),
          ),
          ...later,
        ]),
      ),
    ).toEqual([]);
  });

  test('nor is signing in as each owner in turn', () => {
    expect(
      findings(inTest([user(13), projects([4, 5, 6]), ...[4, 5, 6].flatMap((id) => [user(id), otherPage])])),
    ).toEqual([]);
  });

  test('nor an index page and then each show page', () => {
    const shows = range(8).flatMap((id) => [user(3), project(id), tasks(id, [])]);
    expect(high([user(3), projects(range(8).map(() => 50)), ...shows])).toEqual([]);
  });

  test('a loop is named by its own column, not the tenant, and is no cycle', () => {
    const owners = [6, 11, 4, 9];
    const findings = new Simulation(SCHEMA).run([user(3), projects(owners), ...owners.map(user)]).majorFindings();
    expect(findings).toMatchObject([{ confidence: 'high', title: 'projects.owner_id -> users.id', traits: [] }]);
  });

  test.each([SCHEMA, NO_FOREIGN_KEYS])(
    'a loop that skips the user, whom the ORM holds already, is whole (%#)',
    (schema) => {
      const owners = [6, 11, 3, 4, 9, 2, 7, 12];
      const lookups = owners.filter((id) => id !== 3).map(user);
      expect(findings([user(3), projects(owners), ...lookups], schema)).toEqual(['high n-plus-one users 7']);
    },
  );

  test('an inner loop with the same statement as the sign-in is seen whole', () => {
    const nested = range(4).flatMap((id) => [
      tasks(id, [
        [null, 20 + id],
        [null, 30 + id],
      ]),
      user(20 + id),
      user(30 + id),
    ]);
    expect(findings([user(3), projects(range(4).map(() => null)), ...nested])).toEqual([
      'high n-plus-one tasks 4',
      'high n-plus-one users 8',
    ]);
  });
});

test('a preload of one key for each of two references is no repeated fetch', () => {
  expect(
    findings([
      user(13),
      tasks(9, [
        [13, 13],
        [13, 13],
      ]),
      user(13),
      user(13),
    ]),
  ).toEqual([]);
});

test('a factory that validates each parent of a list stays silent', () => {
  const create = (id) => [project(id), query('INSERT INTO comments (subject_type) VALUES ($1)', ['x'])];
  expect(findings(inTest([projects([50, 50, 50, 50]), ...range(4).flatMap(create)]))).toEqual([]);
});

test('a polymorphic reference gives a loop for each type', () => {
  const rows = range(12).map((id) => ({ subject_type: id % 2 ? 'User' : 'Project', subject_id: 20 + id }));
  const lookups = rows.map(({ subject_type, subject_id }) => (subject_type === 'User' ? user : project)(subject_id));
  expect(findings([query('SELECT subject_type, subject_id FROM comments', [], rows), ...lookups])).toEqual([
    'high n-plus-one projects 6',
    'high n-plus-one users 6',
  ]);
});

describe('one test after another, with the same ids', () => {
  const list = projects([50, 50, 50]);
  const pages = range(3).map((id) => tasks(id, []));

  test.each(['TRUNCATE users, projects RESTART IDENTITY', 'TRUNCATE tenants CASCADE', 'DELETE FROM projects'])(
    '%s',
    (reset) => {
      expect(findings([list, ...pages.flatMap((page) => [query(reset), page])])).toEqual([]);
    },
  );

  test('each under a savepoint', () => {
    const each = [list, ...pages].flatMap((it) => [query('SAVEPOINT t'), it, query('ROLLBACK TO SAVEPOINT t')]);
    expect(findings(inTest(each))).toEqual([]);
  });

  test('each in a transaction that writes and is rolled back', () => {
    expect(
      findings([list, ...pages].flatMap((it) => inTest([query('INSERT INTO comments DEFAULT VALUES'), it]))),
    ).toEqual([]);
  });

  test('but a loop may roll back to savepoints of its own', () => {
    const tries = pages.flatMap((it) => [query('SAVEPOINT t'), it, query('ROLLBACK TO SAVEPOINT t')]);
    expect(findings(inTest([list, ...tries]))).toEqual(['high n-plus-one tasks 3']);
  });
});

test('reading each row after writing it is a reload, and writing it after reading it is a loop', () => {
  const owners = [6, 11, 4, 9];
  const write = (id) => query('UPDATE users SET name = $1 WHERE id = $2', ['x', id]);
  expect(high([projects(owners), ...owners.flatMap((id) => [write(id), user(id)])])).toEqual([]);
  expect(high([projects(owners), ...owners.flatMap((id) => [user(id), write(id)])])).toEqual([
    'high n-plus-one users 4',
  ]);
});

test('a loop whose body asks twice, or that is run twice, is counted whole', () => {
  const owners = [1, 2, 3, 4, 5];
  expect(findings([projects(owners), ...owners.flatMap((id) => [user(id), user(id)])])).toEqual([
    'high n-plus-one users 10',
  ]);
  expect(findings([projects(owners), ...[...owners, ...owners].map(user)])).toEqual(['high n-plus-one users 10']);
});

test('a loop with a condition, outside any transaction', () => {
  const taken = range(20).filter((id) => id % 2);
  expect(findings([projects(range(20).map(() => null)), ...taken.map((id) => tasks(id, []))])).toEqual([
    'high n-plus-one tasks 10',
  ]);
});

describe.each([SCHEMA, NO_FOREIGN_KEYS])('two references to one table (%#)', (schema) => {
  const people = range(4).map((id) => [10 + id, 20 + id]);
  const over = (pick) => [tasks(1, people), ...people.flatMap(pick).map(user)];
  const titles = (simulation) =>
    simulation
      .majorFindings()
      .map(({ title, statements }) => `${title} ${statements}`)
      .sort();

  test('are two findings where two loops follow one each, and one where a loop follows both', () => {
    const apart = new Simulation(schema).run([...over(([creator]) => creator), ...over(([, assignee]) => assignee)]);
    expect(titles(apart)).toEqual(['tasks.assignee_id -> users.id 4', 'tasks.creator_id -> users.id 4']);
    expect(titles(new Simulation(schema).run(over((both) => both)))).toEqual([
      'tasks.creator_id, tasks.assignee_id -> users.id 8',
    ]);
  });

  test('keep their names among concurrent requests, where every key is asked for anyway', () => {
    const rows = [
      [4, 4],
      [4, 5],
      [5, 6],
      [6, 6],
      [4, 6],
    ];
    const request = [tasks(1, rows), ...rows.map(([, assignee]) => user(assignee))];
    for (const seed of range(10)) {
      const simulation = new Simulation(schema).runConcurrently(
        range(30).map(() => request),
        { random: seeded(seed) },
      );
      expect(titles(simulation)).toEqual(['tasks.assignee_id -> users.id 150']);
    }
  });
});
