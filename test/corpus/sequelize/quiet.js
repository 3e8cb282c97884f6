// Traffic that repeats itself and wastes nothing.
import { equal } from 'node:assert/strict';
import { inTurn, times } from '../harness.js';

export const quiet = {
  async 'sync-with-alter'({ sequelize, Post }) {
    await sequelize.sync({ alter: true });
    equal(await Post.count(), 60);
  },
  async factories({ User, Post, Comment }) {
    const users = await User.bulkCreate(times(12, (n) => ({ name: `Made ${n}` })));
    await inTurn(users, ({ id }) => Post.create({ authorId: id, comments: [{ text: 'First' }] }, { include: Comment }));
    equal(await Comment.count(), 92);
  },
  async 'health-checks'({ sequelize }) {
    equal((await Promise.all(times(30, () => sequelize.authenticate()))).length, 30);
  },
};
