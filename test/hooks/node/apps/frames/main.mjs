// Statements in loops and out of them.
import { dispatch } from 'dispatcher';
import pg from 'pg';
import { Sequelize } from 'sequelize';

const pool = new pg.Pool({ connectionString: process.env.APP_DATABASE });
const sequelize = new Sequelize(process.env.APP_DATABASE, { logging: false });
const two = [1, 2];

async function select(label) {
  await null;
  await pool.query(`SELECT 1 AS "is-${label}"`);
}

async function ownLoop() {
  for (const _ of two) await pool.query('SELECT 1 AS "is-own-loop"');
}

const named = () => pool.query('SELECT 1 AS "is-named"');

async function main() {
  await select('plain');
  await ownLoop();
  for (let turn = 0; turn < 2; turn++) await select('callers-loop');
  await Promise.all(two.map(() => pool.query('SELECT 1 AS "is-mapped"')));
  await Promise.all(two.map(named));
  await Promise.all(two.map(() => select('all')));
  const later = [];
  for (const _ of two) later.push(() => pool.query('SELECT 1 AS "is-made-in-a-loop"'));
  await later[0]();
  await dispatch(two, () => pool.query('SELECT 1 AS "is-dispatched"'));
  await new Promise((done) => setTimeout(() => done(pool.query('SELECT 1 AS "is-timer"'))));
  await sequelize.query('SELECT 1 AS "is-orm"');
}

main().then(() => Promise.all([pool.end(), sequelize.close()]));
