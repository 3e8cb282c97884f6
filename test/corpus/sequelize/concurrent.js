// Statements that overlap on a pool of connections, with nothing to say which request they belong to.
import { equal } from 'node:assert/strict';
import { distinct, inTurn, times } from '../harness.js';

const pages = {
  async lazyTopic({ Post }, n) {
    const posts = await Post.findAll({ where: { topicId: (n % 10) + 1 }, order: ['id'] });
    equal(distinct(await inTurn(posts, async (post) => (await post.getAuthor()).name)), 6);
  },
  async joinedTopic({ Post }, n) {
    const posts = await Post.findAll({ where: { topicId: (n % 10) + 1 }, order: ['id'], include: 'author' });
    equal(distinct(posts.map((post) => post.author.name)), 6);
  },
  /** It fetches the author with the very statement that `lazyTopic` repeats. */
  async post({ Post }, n) {
    const post = await Post.findByPk(((n * 13) % 30) + 1);
    equal((await post.getAuthor()).id, post.authorId);
  },
  async user({ User }, n) {
    equal((await (await User.findByPk((n % 20) + 1)).getPosts()).length, 3);
  },
};

/** 50 requests at once, which take the given pages in rotation. */
const fiftyOf =
  (...mix) =>
  (blog) =>
    Promise.all(times(50, (n) => mix[n % mix.length](blog, n)));

export const concurrent = {
  async 'promise-all'({ firstPosts }) {
    const authors = await Promise.all((await firstPosts(20)).map((post) => post.getAuthor()));
    equal(distinct(authors.map(({ name }) => name)), 20);
  },
  async 'promise-all-of-batches'({ firstPosts, User, Comment }) {
    const posts = await firstPosts(20);
    const [authors, comments] = await Promise.all([
      User.findAll({ where: { id: posts.map((post) => post.authorId) } }),
      Comment.findAll({ where: { postId: posts.map((post) => post.id) } }),
    ]);
    equal(authors.length + comments.length, 100);
  },

  'fifty-requests-some-faulty': fiftyOf(pages.lazyTopic, pages.post, pages.lazyTopic, pages.joinedTopic, pages.post),
  'fifty-requests-cured': fiftyOf(pages.joinedTopic, pages.post, pages.joinedTopic, pages.joinedTopic, pages.post),
  'fifty-requests-for-single-rows': fiftyOf(pages.post, pages.user),
};
