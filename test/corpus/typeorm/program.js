// An issue tracker on TypeORM, with lazy relations and camel-case columns.
import { DataSource } from 'typeorm';
import { serveCases } from '../harness.js';
import { cases } from './cases.js';
import { entities, loadFixtures } from './entities.js';

await serveCases(cases, async (work, url) => {
  const source = await new DataSource({ type: 'postgres', url, entities, synchronize: true }).initialize();
  try {
    await loadFixtures(source.manager);
    await work(source.manager);
  } finally {
    await source.destroy();
  }
});
