import { query, Simulation } from '../support/simulation.js';

export const SCHEMA = `
  CREATE TABLE staff (id int PRIMARY KEY, login text UNIQUE, lower_login text UNIQUE, created_by text, zone text);
  CREATE TABLE staff_aud (id int, rev int, login text, PRIMARY KEY (id, rev));
  CREATE TABLE web_sessions (secret text PRIMARY KEY, staff_id int);
  CREATE TABLE depots (id int PRIMARY KEY, parent_id int REFERENCES depots, name text, lft int, rgt int, path text);
  CREATE TABLE photos (id uuid PRIMARY KEY);
  CREATE TABLE versions (id int PRIMARY KEY, name text);
  CREATE TABLE trips (id int PRIMARY KEY, driver_id int REFERENCES staff, depot_id int REFERENCES depots, lock_version int,
    grade_id int, crew int[], extra jsonb, note text, day date);
  CREATE TABLE fines (id int PRIMARY KEY, payer_id int REFERENCES staff, payee_id int REFERENCES staff);
  CREATE TABLE badges (id int PRIMARY KEY, staff_id int REFERENCES staff, depot_id int REFERENCES depots, UNIQUE (depot_id, staff_id));
  CREATE TABLE scans (id int PRIMARY KEY, about_kind text, about_id int);
  CREATE TABLE marks (id int PRIMARY KEY, genus text, res_id int, item_type text, item int);
  CREATE TABLE memos (id int PRIMARY KEY, about text, target int, due date);
  CREATE TABLE lineage (ancestor int, descendant int);
  CREATE VIEW roster AS SELECT id AS number, login FROM staff;
  CREATE TABLE staff_depots (staff_id int REFERENCES staff, depot_id int REFERENCES depots)`;

/** `SELECT` of the rows' columns, then `rest`. */
export const select = (rows, rest, ...args) =>
  query(`SELECT ${Object.keys(rows[0]).join(', ')} FROM ${rest}`, args, rows);
export const column = (name, values) => values.map((value) => ({ [name]: value }));
const byId = (table) => (id) => select([{ id, name: `N${id}` }], `${table} WHERE id = $1`, id);
export const person = (id) => select([{ id, login: `L${id}` }], 'staff WHERE id = $1', id);
export const [depot, version] = ['depots', 'versions'].map(byId);
export const finesOf = (id) => query('SELECT * FROM fines WHERE payer_id = $1', [id]);
export const session = select([{ staff_id: 77 }], 'web_sessions WHERE secret = $1', 's3');
export const MIXED = [5, 2, 7, 1, 8, 3, 6, 4];

export const run = (...statements) => new Simulation(SCHEMA).run(statements.flat());
export const titles = (...statements) => run(...statements).titles();
