// n-plus-one: each fault, then its cure.
import { equal } from 'node:assert/strict';
import { distinct, inTurn, sum, times } from '../harness.js';

const names = (rows) => distinct(rows.map(({ name }) => name));

async function addFiveThousand({ User, Topic, Post }) {
  const topic = await Topic.create({ name: 'Large' });
  const users = await User.bulkCreate(times(5000, (n) => ({ name: `Guest ${n}` })));
  await Post.bulkCreate(users.reverse().map(({ id }) => ({ title: 'Hello', authorId: id, topicId: topic.id })));
  return topic;
}

export const loops = {
  async 'to-one'({ firstPosts }) {
    equal(names(await inTurn(await firstPosts(15), (post) => post.getAuthor())), 15);
  },
  async 'to-one-include'({ firstPosts }) {
    equal(names((await firstPosts(15, { include: 'author' })).map((post) => post.author)), 15);
  },

  async 'loop-of-5000'(blog) {
    const topic = await addFiveThousand(blog);
    equal(names(await inTurn(await topic.getPosts(), (post) => post.getAuthor())), 5000);
  },
  async 'loop-of-5000-in-chunks'(blog) {
    const ids = (await (await addFiveThousand(blog)).getPosts()).map((post) => post.authorId);
    const chunks = times(50, (n) => ids.slice((n - 1) * 100, n * 100));
    equal(names((await inTurn(chunks, (id) => blog.User.findAll({ where: { id } }))).flat()), 5000);
  },

  async interleaved({ firstPosts }) {
    for (const post of await firstPosts(7)) {
      equal((await post.getAuthor()).id, post.authorId);
      equal((await post.getComments()).length, 8);
      equal(await post.countImages(), 8);
    }
  },
  async 'interleaved-separate'({ firstPosts, Comment, Image }) {
    const posts = await firstPosts(7, { include: ['author', { model: Comment, separate: true }] });
    const images = await Image.count({ where: { postId: posts.map(({ id }) => id) }, group: ['post_id'] });
    equal(sum(posts.map((post) => post.comments.length)) + sum(images.map(({ count }) => count)), 112);
  },

  async 'batches-of-one'({ firstPosts, User }) {
    const loadUsers = (ids) => User.findAll({ where: { id: ids } });
    equal(names((await inTurn(await firstPosts(9), (post) => loadUsers([post.authorId]))).flat()), 9);
  },
  async 'one-batch'({ firstPosts, User }) {
    equal(names(await User.findAll({ where: { id: (await firstPosts(9)).map((post) => post.authorId) } })), 9);
  },

  async 'limit-per-parent'({ firstPosts }) {
    const latest = await inTurn(await firstPosts(10), (post) =>
      post.getComments({ order: [['id', 'DESC']], limit: 2 }),
    );
    equal(latest.flat().length, 20);
  },
  async 'limit-per-parent-separate'({ firstPosts, Comment }) {
    const posts = await firstPosts(10, { include: { model: Comment, order: [['id', 'DESC']], limit: 2 } });
    equal(posts.flatMap((post) => post.comments).length, 20);
  },

  async 'many-to-many'({ firstPosts }) {
    equal((await inTurn(await firstPosts(10), (post) => post.getLabels())).flat().length, 20);
  },
  async 'many-to-many-include'({ firstPosts, Label }) {
    equal((await firstPosts(10, { include: Label })).flatMap((post) => post.labels).length, 20);
  },

  async cycle({ firstPosts }) {
    const more = await inTurn(await firstPosts(5), async (post) => (await post.getAuthor()).getPosts());
    equal(more.flat().length, 15);
  },
  async 'cycle-include'({ firstPosts, Post }) {
    const posts = await firstPosts(5, { include: { association: 'author', include: { model: Post, separate: true } } });
    equal(posts.flatMap((post) => post.author.posts).length, 15);
  },
};
