import { DataTypes, Sequelize } from 'sequelize';

export const db = new Sequelize(process.env.APP_URL, {
  logging: false,
  define: { timestamps: false, underscored: true },
});

export const Country = db.define('country', { name: DataTypes.TEXT });
export const Author = db.define('author', { name: DataTypes.TEXT });
export const Book = db.define('book', { name: DataTypes.TEXT });
export const Review = db.define('review', { name: DataTypes.TEXT });
Author.belongsTo(Country);
Book.belongsTo(Author);
Review.belongsTo(Book);
