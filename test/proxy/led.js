// Runs a loop on each database in its arguments, by way of the door, and prints the door's answers.
import { knock, speaker } from '../support/speaker.js';

for (const { hostname: host, port, username: user, password, pathname } of process.argv
  .slice(2)
  .map((it) => new URL(it))) {
  const settings = { host, port, user, password, dbname: pathname.slice(1) };
  const answer = await knock({ secret: process.env.PGSLEUTH_HOOK_SECRET, settings });
  console.log(answer.refused ?? 'led');
  if (answer.refused) continue;
  const login = { user, password: answer.password ?? password, database: settings.dbname };
  const app = await speaker({ host: '127.0.0.1', port: answer.port, ...login });
  for (const { ref } of await app.sql('SELECT * FROM parts'))
    await app.sql('SELECT * FROM makers WHERE code = $1', ref);
  await app.end();
}
