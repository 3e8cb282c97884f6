import { loadModule } from 'libpg-query';

await loadModule();

/** Rows as sorted text, to compare as multisets. */
export const bag = (rows) => rows.map((row) => JSON.stringify(row)).sort();

export const rowsOf = async (client, text, values = []) =>
  (await client.query({ text, values, rowMode: 'array' })).rows;
