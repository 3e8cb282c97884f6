// What the methods of Laravel's models, collections and paginators do with the models that they are called on.
// A method that is not listed is unknown, and so makes an edit one for review.

const anyOf = (names: string) => new RegExp(`^(?:${names.trim().split(/\s+/).join('|')})$`);

/** Of a collection or a paginator. These give the same models, or some of them. */
export const KEEPS = anyOf(`
  filter reject where\\w* sortBy\\w* sort sortDesc sortKeys\\w* values take\\w* skip\\w* slice unique reverse keyBy each
  shuffle only except forPage nth all items getCollection collect toBase withQueryString appends withPath onEachSide
  loadCount loadSum loadMin loadMax loadAvg loadExists
`);
export const PICKS = anyOf('first last find firstWhere firstOrFail get sole');
export const GROUPS = anyOf('groupBy chunk partition split splitIn');
export const FLATTENS = anyOf('flatten collapse');
/** These give what their callback returns. */
export const MAPS = anyOf('map transform through');
export const FLAT_MAPS = anyOf('flatMap mapWithKeys');
/** These give figures, or the attribute that a key names. */
export const MEASURES = anyOf(`
  count countBy isEmpty isNotEmpty sum avg average median min max contains doesntContain every some has keys modelKeys
  pluck implode search total links render perPage currentPage lastPage firstItem lastItem hasPages hasMorePages
  onFirstPage onLastPage nextPageUrl previousPageUrl nextCursor previousCursor url
`);
/** Those whose first argument may be a callback. */
export const CALLS_BACK = anyOf(`
  filter reject sortBy\\w* sort unique keyBy each first last sole firstOrFail groupBy partition map transform through
  flatMap mapWithKeys countBy sum avg average median min max contains doesntContain every some search implode
  (?:take|skip)(?:While|Until)
`);
/** These drop what their callback returns, or take only its truth or its rank. */
export const DROPS_RESULT = anyOf(`
  filter reject sortBy\\w* sort unique each eachById chunk\\w* first last contains every some partition array_filter usort
`);
export const CHANGES_COLLECTION = anyOf('transform through');

export const SERIALISES = anyOf(
  'toArray toJson jsonSerialize json_encode json blade_json blade_js e print_r var_dump var_export',
);

/** Of a model, or of an API resource that stands for one. These neither show its relations nor change it. */
export const READS_MODEL = anyOf(`
  getKey getKeyName getRouteKey getTable getMorphClass is isNot trashed isDirty isClean wasChanged getOriginal
  getRawOriginal can cannot cant when unless mergeWhen mergeUnless merge whenNotNull whenNull whenHas whenPivotLoaded\\w*
  hasOne hasMany belongsTo belongsToMany
`);
/** These take the names of attributes or relations. */
export const TAKES_NAMES = anyOf(
  'only getAttribute relationLoaded whenLoaded getRelation unsetRelation load loadMissing',
);
/** These change an instance, but not what its relations hold. */
export const LEAVES_RELATIONS = anyOf('save saveQuietly touch delete increment decrement loadCount loadSum loadExists');
/** These may change a key, or act on whatever is loaded. */
export const CHANGES_ANYTHING = anyOf('fill forceFill update\\w* setAttribute setRelations? refresh push replicate');
export const WRITES = anyOf(`
  (?:force)?[cC]reate\\w* save\\w* update\\w* (?:force)?[dD]elete destroy insert\\w* upsert firstOrCreate attach detach sync\\w*
  toggle associate dissociate increment decrement restore truncate
`);

/** Functions, Blade directives and the framework's methods that look at a model and keep nothing of it. */
export const INSPECTS = anyOf(`
  count empty isset is_null is_array is_object get_class blank filled route to_route action abort_if abort_unless
  blade_(?:if|elseif|unless|isset|empty|while|continue|break|(?:else)?can(?:not|any)?)
`);
export const INSPECTING_METHODS = anyOf('authorize allows denies can cannot cant route is isNot');
/** Functions that give their argument back, or some of its items. */
export const PASSES_ON = anyOf('collect optional iterator_to_array array_values array_reverse array_slice');

/** Of a relation's collection. The answer is the same in any order. */
export const IGNORES_ORDER = anyOf('count isEmpty isNotEmpty contains doesntContain every some sum avg min max');
/** These treat each item by itself, so an order matters only to what follows. */
export const EACH_BY_ITSELF = anyOf('pluck map filter reject where\\w* values');
