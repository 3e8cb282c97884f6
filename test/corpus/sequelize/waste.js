// The other rules: each fault, then its cure.
import { deepEqual, equal } from 'node:assert/strict';
import { distinct, inTurn } from '../harness.js';

const sizes = (posts) => posts.map((post) => [post.comments.length, post.images.length]);

export const waste = {
  async 'natural-key'({ firstPosts }) {
    equal(distinct(await inTurn(await firstPosts(9), async (post) => (await post.getLanguage()).name)), 3);
  },
  async 'natural-key-in-one-query'({ firstPosts, Language }) {
    const code = [...new Set((await firstPosts(9)).map((post) => post.languageCode))];
    equal((await Language.findAll({ where: { code } })).length, 3);
  },

  async 'back-to-the-parent'({ Post }) {
    const post = await Post.findByPk(4);
    for (const comment of await post.getComments()) equal((await comment.getPost()).title, post.title);
  },
  async 'parent-passed-along'({ Post }) {
    const post = await Post.findByPk(4);
    for (const comment of await post.getComments()) equal(comment.postId, post.id);
  },

  async 'included-then-fetched'({ firstPosts }) {
    for (const post of await firstPosts(6, { include: 'author' }))
      equal((await post.getAuthor()).name, post.author.name);
  },

  async 'key-only-include'({ firstPosts }) {
    const posts = await firstPosts(6, { include: { association: 'author', attributes: ['id'] } });
    equal(distinct(posts.map((post) => post.author.id)), 6);
  },
  async 'key-only-column'({ firstPosts }) {
    equal(distinct((await firstPosts(6)).map((post) => post.authorId)), 6);
  },

  async 'two-collections'({ firstPosts, Comment, Image }) {
    deepEqual(sizes(await firstPosts(4, { include: [Comment, Image] })), Array(4).fill([8, 8]));
  },
  async 'two-small-collections'({ Post, Comment, Label }) {
    const post = await Post.findByPk(2, { include: [Comment, Label] });
    deepEqual([post.comments.length, post.labels.length], [8, 2]);
  },
  async 'two-collections-separate'({ firstPosts, Comment, Image }) {
    const include = [Comment, Image].map((model) => ({ model, separate: true }));
    deepEqual(sizes(await firstPosts(4, { include })), Array(4).fill([8, 8]));
  },

  async 'increment-each'({ firstPosts, Post }) {
    await inTurn(await firstPosts(12), (post) => post.increment('views'));
    equal(await Post.sum('views'), 12);
  },
  async 'increment-in-bulk'({ firstPosts, Post }) {
    await Post.increment('views', { where: { id: (await firstPosts(12)).map(({ id }) => id) } });
    equal(await Post.sum('views'), 12);
  },
};
