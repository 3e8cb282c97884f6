const { Client } = require('pg');

module.exports = async () => {
  const client = new Client(process.env.APP_DATABASE);
  await client.connect();
  await client.query('SELECT 1 AS "is-global-setup"');
  await client.end();
};
