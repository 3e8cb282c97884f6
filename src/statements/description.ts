import { readRowDescription } from '../wire/backend.js';
import type { Reader } from '../wire/reader.js';
import { ALL_TEXT, type Formats, type Kind, kindOf } from '../wire/types.js';
import type { SessionSettings } from './session.js';
import type { Field } from './statement.js';

/** A RowDescription, ready for reading rows. */
export interface RowLayout {
  /** The message's body, a character for each byte. */
  readonly source: string;
  readonly fields: readonly Field[];
  readonly kinds: readonly Kind[];
  readonly formats: Formats;
}

export const NO_COLUMNS: RowLayout = { source: '', fields: [], kinds: [], formats: ALL_TEXT };

/** The caches serve all connections, so that a pool shares its arrays. They start afresh when they reach this size. */
const CACHE_BYTES = 4 * 2 ** 20;
const descriptions = new Map<string, RowLayout>();
const fieldLists = new Map<string, readonly Field[]>();
let cachedBytes = 0;

/** Reads a RowDescription, unless it is the `likely` one or was seen before in the same database. */
export function describe(body: Reader, settings: SessionSettings, likely: RowLayout): RowLayout {
  if (likely !== NO_COLUMNS && hasSource(body, likely.source)) return likely;
  const source = body.bytes.toString('latin1', body.at, body.end);
  const key = `${settings.session.database}\0${settings.encoding.name}\0${source}`;
  const known = descriptions.get(key);
  if (known) return known;

  const columns = readRowDescription(body, settings.encoding);
  cachedBytes += key.length;
  if (cachedBytes > CACHE_BYTES) {
    descriptions.clear();
    fieldLists.clear();
    cachedBytes = key.length;
  }
  const fields = columns.map((column) => ({
    name: column.name,
    tableOid: column.tableID,
    columnNumber: column.columnID,
    typeOid: column.dataTypeID,
  }));
  const description = {
    source,
    fields: shared(fields, settings.session.database),
    kinds: fields.map((field) => kindOf(field.typeOid)),
    formats: columns.map((column) => (column.format === 'binary' ? 1 : 0)),
  };
  descriptions.set(key, description);
  return description;
}

/** Descriptions that differ only in their formats have one array of fields. */
function shared(fields: readonly Field[], database: string): readonly Field[] {
  const key = JSON.stringify([database, fields.map(Object.values)]);
  const known = fieldLists.get(key) ?? fields;
  fieldLists.set(key, known);
  return known;
}

function hasSource({ bytes, at, end }: Reader, source: string): boolean {
  if (end - at !== source.length) return false;
  for (let index = 0; index < source.length; index++) if (bytes[at + index] !== source.charCodeAt(index)) return false;
  return true;
}
