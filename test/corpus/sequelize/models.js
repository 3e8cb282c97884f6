import { DataTypes } from 'sequelize';
import { times } from '../harness.js';

const { INTEGER, TEXT } = DataTypes;
const LANGUAGES = ['en', 'pt', 'sw'];

/**
 * 20 users, and 60 posts in 10 topics. The 6 posts of a topic have 6 different authors, as have posts 1 to 20.
 * Posts 1 to 10 have 8 comments, 8 images and 2 labels each.
 */
export async function createBlog(sequelize) {
  const Language = sequelize.define('language', { code: { type: TEXT, unique: true }, name: TEXT });
  const User = sequelize.define('user', { name: TEXT });
  const Topic = sequelize.define('topic', { name: TEXT });
  const Post = sequelize.define('post', { title: TEXT, views: { type: INTEGER, defaultValue: 0 } });
  const Comment = sequelize.define('comment', { text: TEXT });
  const Image = sequelize.define('image', { path: TEXT });
  const Label = sequelize.define('label', { name: TEXT });
  const PostLabel = sequelize.define('postLabel', {});

  Post.belongsTo(User, { as: 'author', foreignKey: 'authorId' });
  User.hasMany(Post, { foreignKey: 'authorId' });
  Post.belongsTo(Topic);
  Topic.hasMany(Post);
  // Languages are synced from elsewhere, so no constraint refers to them.
  Post.belongsTo(Language, { foreignKey: 'languageCode', targetKey: 'code', constraints: false });
  Post.hasMany(Comment);
  Comment.belongsTo(Post);
  Post.hasMany(Image);
  Post.belongsToMany(Label, { through: PostLabel });
  await sequelize.sync();

  await Language.bulkCreate(LANGUAGES.map((code) => ({ code, name: code.toUpperCase() })));
  await User.bulkCreate(times(20, (n) => ({ name: `User ${n}` })));
  await Topic.bulkCreate(times(10, (n) => ({ name: `Topic ${n}` })));
  await Label.bulkCreate(times(4, (n) => ({ name: `Label ${n}` })));
  await Post.bulkCreate(
    times(60, (n) => ({
      title: `Post ${n}`,
      authorId: ((n * 7) % 20) + 1,
      topicId: Math.ceil(n / 6),
      languageCode: LANGUAGES[n % 3],
    })),
  );
  await Comment.bulkCreate(times(80, (n) => ({ text: `Comment ${n}`, postId: (n % 10) + 1 })));
  await Image.bulkCreate(times(80, (n) => ({ path: `${n}.png`, postId: (n % 10) + 1 })));
  await PostLabel.bulkCreate(times(20, (n) => ({ postId: Math.ceil(n / 2), labelId: (n % 4) + 1 })));

  const firstPosts = (limit, options) => Post.findAll({ order: ['id'], limit, ...options });
  return { sequelize, Language, User, Topic, Post, Comment, Image, Label, firstPosts };
}
