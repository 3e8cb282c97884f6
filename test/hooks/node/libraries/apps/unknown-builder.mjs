// A query builder of which the hook knows nothing. The test installs it as a package.
export const select = (pool, label) => ({
  // biome-ignore lint/suspicious/noThenProperty: its queries run only when they are awaited
  then: (...callbacks) => pool.query(`SELECT 1 AS "${label}"`).then(...callbacks),
});
