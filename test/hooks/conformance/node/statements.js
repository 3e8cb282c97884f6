import { dispatch } from 'dispatcher';
import { Sequelize } from 'sequelize';
import { connect, send } from './database.js';

const client = await connect();
const inner = () => send(client, 'plain');
const outer = () => inner();
const descend = (depth) => (depth === 0 ? send(client, 'in_depth') : descend(depth - 1));

await outer();
await client.query('SELECT $1::text AS with_value', ['hush']);
for (let turn = 0; turn < 3; turn++) await send(client, 'in_loop');
const sent = [1, 2, 3].map(() => send(client, 'in_iterator'));
await Promise.all(sent);
await dispatch(() => send(client, 'in_callback'));
await descend(40);

const other = await connect();
await send(other, 'second');

const sequelize = new Sequelize(process.env.APP_URL, { logging: false });
const Book = sequelize.define('Book', {}, { tableName: 'books', timestamps: false });
await Book.findAll({ attributes: [['id', 'by_orm']] });
await send(client, 'after_orm');
await Promise.all([client.end(), other.end(), sequelize.close()]);
