// The singulars and plurals of table names.
import pluralize from 'pluralize';

// Names of tables whose plurals only add an s, which pluralize takes for other kinds of word.
const REGULAR = 'cache calorie cookie cpu gpu guru leave niche poi schema selfie sku tranche uri'.split(' ');
for (const word of REGULAR) pluralize.addIrregularRule(word, `${word}s`);

export const { plural: pluralOf, singular: singularOf } = pluralize;
