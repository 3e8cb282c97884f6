import pg from 'pg';

export async function connect() {
  const client = new pg.Client(process.env.APP_URL);
  await client.connect();
  return client;
}

export const send = (client, label) => client.query(`SELECT 1 AS ${label}`);
