// A bundled postgres.js has no module to patch, and keeps its settings in closures. It does put each `sql` together in
// one call of `Object.assign`, so the hook has that call go to a function of its own.

export const POSTGRES_JS_SIGNATURE = 'largeObject';
/** As long as `Object.assign`, so that the bundle's source map still fits. */
export const ASSIGN_TO_SQL = '__pgsleuthSql';

const ASSEMBLY = /Object\.assign(?=\([\w$]+, ?\{(?:(?!Object\.assign)[\s\S]){0,160}?largeObject:)/g;

export const exposePostgresJs = (source: string): string =>
  source.includes(POSTGRES_JS_SIGNATURE) ? source.replace(ASSEMBLY, ASSIGN_TO_SQL) : source;
