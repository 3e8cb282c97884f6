import { join } from 'node:path';
import { expect, test } from 'vitest';
import { buildJava } from '../../corpus/hibernate/build.js';
import { lineAt } from '../support.js';
import { messagesOf, record } from './support.js';

const folder = join(import.meta.dirname, 'mapping');
const source = join(folder, 'src/mapping/Shop.java');

const link = (name, kind, target, columns, targetColumns, more = {}) => ({
  name,
  kind,
  target,
  columns: [columns],
  targetColumns: [targetColumns],
  ...more,
});
const through = (own, other) => ({ table: 'purchase_tags', columns: [own], targetColumns: [other] });

test.each([
  ['5.6', 'hibernate', 'hibernate5'],
  ['6', 'spring', ''],
  ['7', 'hibernate', 'hibernate7'],
])('the mapping of Hibernate %s is sent once', async (_version, project, profile) => {
  const { args } = await buildJava(join(import.meta.dirname, '../../corpus', project), { profile, sources: [source] });
  const played = await record(folder, ['java', ...args.slice(0, -1), 'mapping.Shop']);

  const sent = messagesOf(played).filter(({ models }) => models);
  expect(sent).toEqual([{ models: { orm: 'hibernate', tables: expect.any(Array) } }]);
  const models = Object.fromEntries(sent[0].models.tables.map((model) => [model.name, model]));
  const associations = (name) => models[name].associations.toSorted((a, b) => a.name.localeCompare(b.name));

  expect(models.Customer).toMatchObject({ table: 'customers', file: source });
  expect(lineAt(models.Customer, folder)).toContain('class Customer ');
  expect(models.Customer.fields).toEqual({
    id: 'id',
    Code: 'code',
    zipcode: 'address.zipCode',
    region_id: 'address.region',
  });
  expect(associations('Customer')).toEqual([
    link('address.region', 'to-one', 'Tag', 'region_id', 'id'),
    link('nicknames', 'to-many', 'Customer.nicknames', 'id', 'customer_id'),
    link('profile', 'to-one', 'Profile', 'id', 'customer_id', { eager: true }),
    link('purchases', 'to-many', 'Purchase', 'Code', 'customer_code', { bag: true, scoped: true }),
  ]);
  expect(models['Customer.nicknames'].table).toBe('customer_nicknames');
  expect(models.Member).toMatchObject({ table: 'customers', parent: 'Customer', fields: { points: 'points' } });
  expect(associations('Profile')).toEqual([link('customer', 'to-one', 'Customer', 'customer_id', 'id')]);
  expect(models.Purchase).toMatchObject({ schema: 'sales', table: 'purchases' });
  expect(associations('Purchase')).toEqual([
    link('customer', 'to-one', 'Customer', 'customer_code', 'Code', { eager: true }),
    link('tags', 'many-to-many', 'Tag', 'id', 'id', { eager: true, through: through('purchase_id', 'tag_id') }),
  ]);
  expect(associations('Receipt')).toEqual([link('purchase', 'to-one', 'Purchase', 'purchase_id', 'id')]);
  expect(associations('Tag')).toEqual([
    link('profiles', 'to-many', 'Profile', 'id', 'tag_id'),
    link('purchases', 'many-to-many', 'Purchase', 'id', 'id', { through: through('tag_id', 'purchase_id') }),
  ]);

  expect(models.Line.fields).toMatchObject({ receipt: 'key.receipt', position: 'key.position' });
  const [{ columns, targetColumns }] = associations('Line');
  expect(Object.fromEntries(columns.map((column, at) => [column, targetColumns[at]]))).toEqual({
    item_maker: 'maker',
    item_code: 'code',
  });
  expect(models.Tool).toMatchObject({ table: 'tools', parent: 'Item' });
  const loans = { table: 'loans', columns: ['tool_id'], targetColumns: ['customer_id'] };
  expect(associations('Tool')).toEqual([link('borrower', 'to-one', 'Customer', 'item_id', 'id', { through: loans })]);
});
