import { connect, send } from './database.js';

for (const _ of [1, 2]) {
  const client = await connect();
  await send(client, 'connected');
  console.log(`server ${client.host}:${client.port}`);
  await client.end();
}
