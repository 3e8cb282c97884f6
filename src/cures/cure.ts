import type { CureOption } from '../rules/cure.js';
import type { Cure, Orm, Trait } from '../rules/finding.js';
import { clausesOf } from './clauses.js';
import type { Cookbook, Load, Suggestion } from './cookbook.js';
import type { FindingFacts } from './finding-facts.js';
import { GuessedNames } from './guessed-names.js';
import { MappedNames } from './mapped-names.js';
import type { Mapping } from './mappings.js';
import type { Naming } from './naming.js';
import { django } from './orms/django.js';
import { doctrine } from './orms/doctrine.js';
import { drizzle } from './orms/drizzle.js';
import { efcore } from './orms/efcore.js';
import { eloquent } from './orms/eloquent.js';
import { gorm } from './orms/gorm.js';
import { hibernate } from './orms/hibernate.js';
import { kysely } from './orms/kysely.js';
import { mikroorm } from './orms/mikroorm.js';
import { prisma } from './orms/prisma.js';
import { prisma8 } from './orms/prisma8.js';
import { rails } from './orms/rails.js';
import { sequelize } from './orms/sequelize.js';
import { addIndex, batchedOption, sqlPlan } from './orms/sql.js';
import { sqlalchemy } from './orms/sqlalchemy.js';
import { typeorm } from './orms/typeorm.js';
import { type Plan, planFor } from './plans.js';
import type { Recipe } from './statements/recipe.js';
import { RECIPES } from './statements/registry.js';
import { IN_PACKAGE, SUMMARIES, TRAITS, USE_BATCHED } from './summaries.js';

const COOKBOOKS: Readonly<Record<Exclude<Orm, 'sql'>, Cookbook>> = {
  hibernate,
  django,
  sqlalchemy,
  rails,
  sequelize,
  typeorm,
  prisma,
  prisma8,
  drizzle,
  kysely,
  mikroorm,
  gorm,
  eloquent,
  doctrine,
  efcore,
};

/** What a cure that leads with a preload loads, and how to write it for other paths. */
export interface Preloading {
  readonly load: Load;
  rewrite(load: Load): CureOption | undefined;
}

/** Kept beside the cures, which are plain data. */
export const preloadings = new WeakMap<Cure, Preloading>();

const optionOf = ({ title, language, code, at }: Suggestion, fallback: string): CureOption => ({
  title,
  language: language ?? fallback,
  code,
  ...(at && { at }),
});

const awaiting = (book: Cookbook): Cookbook => ({ ...book, ...book.awaited });

/** The awaited form of each suggestion that has one, unless a hook has told which form the app uses. */
function awaitedToo(finding: FindingFacts, book: Cookbook, naming: Naming, { suggestions }: Plan): Suggestion[] {
  if (finding.awaited !== undefined || !book.ifAwaited) return [];
  return planFor(finding, awaiting(book), naming)
    .suggestions.filter(({ code }) => suggestions.every((it) => it.code !== code))
    .map((it) => ({ ...it, title: `${it.title} ${book.ifAwaited}` }));
}

function summaryOf(finding: FindingFacts, plan: Plan, cause: string | undefined, hasCode: boolean): string {
  const trait = (Object.keys(TRAITS) as Trait[]).find(
    (it) => finding.traits.includes(it) && !(it === 'unindexed' && finding.served),
  );
  const warning = hasCode && !finding.form.match(/insert|update|delete/) ? undefined : plan.warning;
  const sentences = [
    cause,
    plan.summary ?? SUMMARIES[finding.form],
    warning,
    warning && finding.batched && USE_BATCHED,
  ];
  const inPackage =
    /(?:^|\/)(?:\w+-packages|node_modules|gems|vendor)\//.test((plan.load?.at ?? finding.source)?.file ?? '') &&
    IN_PACKAGE;
  const aside = trait && !(trait === 'inverse-one-to-one' && cause) && TRAITS[trait];
  return [...sentences, plan.remark, inPackage, aside].filter(Boolean).join(' ');
}

/** An ORM's cookbook, and the names of its classes. */
export function termsFor(finding: FindingFacts, orm: Exclude<Orm, 'sql'>, mapping: Mapping | undefined) {
  const book = finding.awaited ? awaiting(COOKBOOKS[orm]) : COOKBOOKS[orm];
  const guesses = new GuessedNames(book.style, finding);
  // Rails and SQLAlchemy tell of a class only once it is used, so a mapping may lack the ones at hand.
  const isMapped = mapping && finding.chain.some(({ table }) => mapping.on(table).length > 0);
  const naming: Naming = isMapped ? new MappedNames(mapping, guesses, book.style) : guesses;
  return { book, naming };
}

/** Edits need the source, and are added by src/edits. */
const NO_EDITS = { edits: [], safety: 'advice' } as const;

function cureByRecipe({ byOrm, inSql }: Recipe, finding: FindingFacts, mapping: Mapping | undefined): Cure {
  const { orm, table, source } = finding;
  const terms = orm === 'sql' ? undefined : termsFor(finding, orm, mapping);
  const entity = terms?.naming.entity({ sql: finding.chain[0]?.sql ?? '', table });
  // A table that the mapping lacks, such as a link table, has no class to name.
  const own = entity && !(terms?.naming.mapped && entity.guessed && inSql) ? (byOrm[orm]?.(entity, finding) ?? []) : [];
  const plain = inSql?.(finding) ?? [];
  return {
    orm,
    summary: SUMMARIES[finding.form],
    options: [...own, ...plain].map((it) => optionOf({ at: source, ...it }, terms?.book.language ?? 'sql')),
    ...NO_EDITS,
    guessed: own.some(({ code }) => entity?.guessed && code.includes(entity.type)),
    // One index serves every place that needs it.
    ...(plain[0] && { key: plain[0].code }),
  };
}

/** What to change, in the terms of the ORM in use, and with its own names where `mapping` has them. */
export function cureFor(finding: FindingFacts, mapping?: Mapping): Cure {
  const { orm, chain, traits } = finding;
  const recipe = RECIPES[finding.rule];
  if (recipe) return cureByRecipe(recipe, finding, mapping);
  // A join's cure takes the join away, and `missing-index` speaks for the queries that then remain.
  const isJoin = finding.form === 'cartesian' || finding.form.endsWith('-join');
  const index = traits.includes('unindexed') && !finding.served && !isJoin ? addIndex(finding) : [];
  // The first option is printed as the cure, and an index ends no loop.
  const withIndex = (cures: readonly Suggestion[]) => (cures.length > 0 ? [...cures, ...index] : []);
  if (orm === 'sql') {
    const plan = sqlPlan(finding);
    const options = withIndex(plan.suggestions.map((it) => ({ ...it, at: finding.source }))).map((suggestion) =>
      optionOf(suggestion, 'sql'),
    );
    return { orm, summary: summaryOf(finding, plan, undefined, false), options, ...NO_EDITS, guessed: false };
  }
  const { book, naming } = termsFor(finding, orm, mapping);
  const plan = planFor(finding, book, naming);
  const { hop, load } = plan;
  const always = book.always?.(finding, clausesOf(chain.at(-1)?.sql ?? ''), hop) ?? [];
  // What takes the place of the loop goes where the loop is.
  const placed = [...plan.suggestions, ...awaitedToo(finding, book, naming, plan)].map((it) =>
    'at' in it ? it : { ...it, at: finding.source },
  );
  const own = [...always, ...placed];
  const suggestions = withIndex([
    ...own,
    ...(own.length === 0 && (finding.walk || book.widen || index.length > 0) ? batchedOption(finding) : []),
  ]);
  const named = load ? load.paths.flat() : [hop ?? naming.entity(chain.at(-1) ?? { sql: '', table: finding.table })];
  const cure: Cure = {
    orm,
    summary: summaryOf(finding, plan, hop && book.cause?.(finding, hop), own.length > 0),
    options: suggestions.map((suggestion) => optionOf(suggestion, book.language)),
    ...NO_EDITS,
    guessed: named.some(({ guessed }) => guessed),
    ...(own[0]?.setting && { key: `${orm} ${own[0].title}` }),
    ...(book.untested && { untested: true }),
  };
  if (load && always.length === 0 && own.length > 0) {
    const rewrite = (wider: Load) => book.preload(wider).map((it) => optionOf(it, book.language))[0];
    preloadings.set(cure, { load, rewrite });
  }
  return cure;
}
