import type { Cure, Form, Orm, Trait } from '../rules/finding.js';
import type { Cookbook } from './cookbook.js';
import { namesFor } from './names.js';
import { django } from './orms/django.js';
import { efcore } from './orms/efcore.js';
import { gorm } from './orms/gorm.js';
import { hibernate } from './orms/hibernate.js';
import { prisma } from './orms/prisma.js';
import { rails } from './orms/rails.js';
import { sequelize } from './orms/sequelize.js';
import { addIndex, sql } from './orms/sql.js';
import { sqlalchemy } from './orms/sqlalchemy.js';
import { typeorm } from './orms/typeorm.js';
import type { Subject } from './subject.js';

const COOKBOOKS: Record<Orm, Cookbook> = {
  hibernate,
  django,
  sqlalchemy,
  rails,
  sequelize,
  typeorm,
  prisma,
  gorm,
  efcore,
  sql,
};

const SUMMARIES: Record<Form, string> = {
  'natural-key-lookup': 'Load these rows together with their parents, or refer to them by primary key.',
  'natural-key-join':
    'Join on the primary key, read the column alone, or load the matching rows in a query of their own.',
  'already-loaded': 'Use the rows that are in memory already, or load them once with their parents.',
  'same-row': 'Fetch the row once, before the loop.',
  'key-only': 'Read the foreign key column, which holds the value that this query returns.',
  'key-only-join': 'Read the foreign key column and drop the join.',
  'to-one': 'Load the association together with its parents.',
  collection:
    "Load the collections of all parents at once, keeping any filter, order or limit that the loop's query has.",
  count: 'Compute the figure for all parents in one query.',
  exists: 'Ask for all parents in one query.',
  reload: 'Select the missing columns in the first query.',
  'no-lineage': 'Collect the keys, and fetch their rows in one query.',
  cartesian: 'Load one collection a query.',
  insert: 'Insert the rows in one statement or one batch.',
  update: 'Update the rows in one statement or one batch.',
  delete: 'Delete the rows in one statement or one batch.',
};

/** In order of weight: the summary takes the first that applies. */
const TRAITS: Record<Trait, string> = {
  'inverse-one-to-one':
    'The other table holds this one-to-one key, so even learning whether a row exists takes a query.',
  'after-commit': 'The loop ran after the transaction ended, so look in the serializer or view.',
  cycle: 'The walk returns to a table that it came from: leave the back reference out of what is mapped or serialized.',
  unindexed: 'No index serves the lookup, so add one as well.',
};

const KEEP_CONDITIONS =
  "Keep every condition of the loop's statement: by one key column alone it would change other rows.";

/** What to change, in the terms of the ORM in use. */
export function cureFor(subject: Subject): Cure {
  const { orm, form, rule } = subject;
  const book = COOKBOOKS[orm];
  const names = namesFor(subject, book.style);
  const traits = (Object.keys(TRAITS) as Trait[]).filter((trait) => subject.traits.includes(trait));
  // The other rules' causes are in the mapping, whatever walks it.
  const special =
    rule === 'n-plus-one' && (form === 'to-one' || form === 'collection')
      ? traits.map((trait) => book.traits?.[trait])
      : [];
  const instead = special.find((cure) => cure?.instead);
  // Where the join's columns are not unique, the rows may be a collection, which no single reference can replace.
  const manyMatch = form === 'natural-key-join' && (names.child.key === 'indexed' || names.child.key === 'unindexed');
  const guarded = (form === 'insert' || form === 'update' || form === 'delete') && !subject.plainWrite;
  const own = guarded ? (book.batching?.[form] ?? []) : book.forms[form];
  const recipes = new Set([
    ...(instead?.recipes ?? [...special.flatMap((cure) => cure?.recipes ?? []), ...own]),
    ...(manyMatch ? book.forms['no-lineage'] : []),
    ...(traits.includes('unindexed') ? [addIndex] : []),
  ]);
  const options = [...recipes]
    .flatMap((fill) => fill(names) ?? [])
    .map(({ title, language = book.language, code }) => ({ title, language, code }));
  const sentences = [
    book.summaries?.[form] ?? SUMMARIES[form],
    guarded && KEEP_CONDITIONS,
    special[0]?.summary ?? (traits[0] && TRAITS[traits[0]]),
  ];
  // A comment names a collection and its owner, never its element or the fields of its keys.
  const told = subject.association?.endsWith(`${names.parent.type}.${names.association}`);
  const guesses = [names.child.type, ...names.associations.slice(1).map(({ name }) => name)];
  return {
    orm,
    summary: instead?.summary ?? sentences.filter(Boolean).join(' '),
    options,
    guessed: orm !== 'sql' && (!told || options.some(({ code }) => guesses.some((name) => code.includes(name)))),
  };
}
