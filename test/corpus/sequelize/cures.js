// Loops into which their cures are pasted (see ../cures.ts).
import { Sequelize } from 'sequelize';
import { inTurn, serveCases } from '../harness.js';
import { createBlog } from './models.js';

let blog;
const texts = (rows) => rows.map(({ text }) => text).sort();
const postIds = async (transaction) => (await blog.firstPosts(7, { transaction })).map(({ id }) => id);
const comments = (transaction) => blog.Comment.findAll({ attributes: ['postId', 'text'], order: ['id'], transaction });

const cases = {
  'set-up': () => {},

  async 'to-one'({ post }, transaction) {
    const posts = await post.findAll({
      ...{ where: { topicId: [1, 2] }, order: [['id', 'DESC']], limit: 9, transaction },
      // cure: to-one
    });
    return inTurn(posts, async (row) => (row.author ?? (await row.getAuthor({ transaction }))).name);
  },

  async 'many-to-many'({ post }, transaction) {
    const posts = await post.findAll({
      ...{ order: ['id'], limit: 12, transaction },
      // cure: many-to-many
    });
    return inTurn(posts, async (row) =>
      (row.labels ?? (await row.getLabels({ transaction }))).map(({ name }) => name).sort(),
    );
  },

  async nested({ topic }, transaction) {
    const topics = await topic.findAll({
      ...{ order: ['id'], limit: 4, transaction },
      // cure: nested
    });
    return inTurn(topics, async (row) => {
      const posts = row.posts ?? (await row.getPosts({ transaction }));
      return (await inTurn(posts, async (it) => texts(it.comments ?? (await it.getComments({ transaction }))))).sort();
    });
  },

  async cartesian({ post }, transaction) {
    const posts = await post.findAll({
      ...{ order: ['id'], transaction },
      // cure: cartesian
      include: ['comments', 'images'],
      // until here
    });
    return posts.map((row) => [row.comments.length, row.images.length]);
  },

  async count({ comment }, transaction) {
    const keys = await postIds(transaction);
    // cure: count
    const counts = await inTurn(keys, async (postId) => ({
      postId,
      count: await comment.count({ where: { postId }, transaction }),
    }));
    // until here
    return keys.map((key) => counts.find(({ postId }) => postId === key).count);
  },

  async insert({ comment }, transaction) {
    const rows = (await postIds(transaction)).map((postId) => ({ postId, text: 'Closed' }));
    // cure: insert
    for (const row of rows) await comment.create(row, { transaction });
    // until here
    return comments(transaction);
  },

  async update({ comment }, transaction) {
    const [keys, text] = [await postIds(transaction), 'Hidden'];
    // cure: update
    for (const postId of keys) await comment.update({ text }, { where: { postId }, transaction });
    // until here
    return comments(transaction);
  },

  async delete({ comment }, transaction) {
    const keys = await postIds(transaction);
    // cure: delete
    for (const postId of keys) await comment.destroy({ where: { postId }, transaction });
    // until here
    return comments(transaction);
  },
};

await serveCases(cases, async (work, url) => {
  blog ??= await createBlog(new Sequelize(url, { logging: false, define: { underscored: true, timestamps: false } }));
  const transaction = await blog.sequelize.transaction();
  console.log('data:', JSON.stringify(await work(blog.sequelize.models, transaction)));
  await transaction.rollback();
});
await blog?.sequelize.close();
