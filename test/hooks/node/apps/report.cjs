// Sends one statement with the label that it is given, and prints what its variables were.
const { Client } = require('pg');

const [label] = process.argv.slice(2);
const { APP_DATABASE, DATABASE_URL, APP_SETTING, NODE_OPTIONS } = process.env;
console.log(JSON.stringify({ label, DATABASE_URL, APP_SETTING, quiet: NODE_OPTIONS.includes('--no-warnings') }));

const client = new Client(DATABASE_URL ?? APP_DATABASE);
client
  .connect()
  .then(() => client.query(`SELECT 1 AS "is-${label}"`))
  .then(() => client.end());
