import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../../support/cli.js';
import { createDatabase } from '../../support/database.js';
import { check, lineAt } from '../support.js';
import { folder } from './support.js';

const cwd = folder('scripts');

test("tells ActiveRecord's mapping, with no query and no autoload of its own", async () => {
  const capture = join(scratch(), 'capture');
  const env = async () => ({ SHOP_URL: await createDatabase() });
  const { code, report, log } = await check(['ruby', 'models.rb'], {
    cwd,
    env: await env(),
    args: ['--record', capture],
  });
  expect([code, report.notices]).toEqual([0, []]);
  const url = await createDatabase();
  const bare = await check(['sh', '-c', 'SHOP_URL=$DATABASE_URL ruby models.rb'], {
    cwd,
    args: ['--no-hooks', '--upstream', url],
  });
  expect(log.map(({ shape }) => shape)).toEqual(bare.log.map(({ shape }) => shape));

  const lines = readFileSync(capture, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  const told = lines.filter(({ kind }) => kind === 'models');
  expect(new Set(told.map(({ orm }) => orm))).toEqual(new Set(['rails']));
  const models = Object.fromEntries(told.flatMap(({ tables }) => tables).map((model) => [model.name, model]));
  expect(Object.keys(models).sort()).toEqual(['Author', 'Book', 'Geo::Land', 'Loan', 'Note', 'Person', 'Tag']);
  expect(models['Geo::Land']).toMatchObject({ schema: 'geo', table: 'lands' });
  expect(models.Author).toMatchObject({ parent: 'Person', table: 'people', fields: { land_code: 'land_code' } });
  expect(lineAt(models.Author, cwd)).toBe('class Author < Person');

  const link = (name, kind, target, column, targetColumn, more = {}) => ({
    name,
    kind,
    target,
    columns: [column],
    targetColumns: targetColumn ? [targetColumn] : [],
    ...more,
  });
  const through = (table, column, targetColumn) => ({
    through: { table, columns: [column], targetColumns: [targetColumn] },
  });
  expect(models.Author.associations).toEqual([
    link('land', 'to-one', 'Geo::Land', 'land_code', 'code'),
    link('loans', 'to-many', 'Loan', 'id', 'person_id'),
    link('borrowed', 'many-to-many', 'Book', 'id', 'id', through('loans', 'person_id', 'book_id')),
    link('interests', 'many-to-many', 'Tag', 'id', undefined),
    link('unused', 'to-one', 'Unused', 'id', 'person_id'),
    link('books', 'to-many', 'Book', 'id', 'writer_id', { scoped: true }),
  ]);
  expect(models.Book.associations).toEqual([
    link('tags', 'many-to-many', 'Tag', 'id', 'id', through('books_tags', 'book_id', 'tag_id')),
    link('notes', 'to-many', 'Note', 'id', 'subject_id', { typeColumn: 'subject_type' }),
  ]);
  expect(models.Note.associations).toEqual([
    link('subject', 'generic', undefined, 'subject_id', 'id', { typeColumn: 'subject_type' }),
  ]);
});
