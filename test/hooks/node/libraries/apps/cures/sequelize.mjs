import { DataTypes, Sequelize } from 'sequelize';

const define = { underscored: true, timestamps: false };
const sequelize = new Sequelize(process.env.APP_DATABASE, { logging: false, define });
export const Author = sequelize.define('Author', { name: DataTypes.TEXT });
export const Book = sequelize.define('Book', { title: DataTypes.TEXT });
Book.belongsTo(Author, { as: 'writer', foreignKey: 'writerId' });
Author.hasMany(Book, { as: 'works', foreignKey: 'writerId' });
