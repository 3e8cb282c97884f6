import { Sequelize } from 'sequelize';

const sequelize = new Sequelize(process.env.APP_DATABASE, { logging: false, define: { underscored: true } });
const Author = sequelize.define('Author', {});
const Book = sequelize.define('Book', {});
await sequelize.authenticate();
Book.belongsTo(Author, { as: 'writer', foreignKey: 'writerId' });
Author.hasMany(Book, { as: 'books', foreignKey: 'writerId' });
Book.belongsToMany(Author, { as: 'fans', through: 'likes' });
await sequelize.query('SELECT 1 AS "is-app"');
await sequelize.close();
