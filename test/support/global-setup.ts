import { startPostgres } from '../../scripts/postgres.js';

export default async function setup(project) {
  // The suites make hundreds of databases, and autovacuum would visit each of them every minute.
  const postgres = await startPostgres({ settings: { autovacuum: 'off', full_page_writes: 'off' } });
  project.provide('postgresUrl', postgres.url);
  return () => postgres.stop();
}
