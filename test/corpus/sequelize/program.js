// A blog on Sequelize, which inlines the values of its reads and spreads them over a pool.
import { Sequelize } from 'sequelize';
import { serveCases } from '../harness.js';
import { concurrent } from './concurrent.js';
import { loops } from './loops.js';
import { createBlog } from './models.js';
import { quiet } from './quiet.js';
import { waste } from './waste.js';

await serveCases({ ...loops, ...waste, ...concurrent, ...quiet }, async (work, url) => {
  const sequelize = new Sequelize(url, {
    logging: false,
    pool: { max: 8 },
    define: { underscored: true, timestamps: false },
  });
  try {
    await work(await createBlog(sequelize));
  } finally {
    await sequelize.close();
  }
});
