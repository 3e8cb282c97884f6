/**
 * How a type's values are read. `unspecified` is a parameter whose type the wire never showed, `custom` a type made by
 * an extension or the user, and `other` any remaining built-in type.
 */
export type Kind =
  | 'integer'
  | 'oid'
  | 'numeric'
  | 'text'
  | 'bytea'
  | 'uuid'
  | 'date'
  | 'timestamp'
  | 'boolean'
  | 'float'
  | 'json'
  | 'array'
  | 'unspecified'
  | 'custom'
  | 'other';

/** The OIDs of built-in types, which are the same in every version (pg_type.dat). */
const OIDS: readonly (readonly [Kind, readonly number[]])[] = [
  ['unspecified', [0]],
  ['integer', [20, 21, 23]],
  ['oid', [26]],
  ['numeric', [1700]],
  ['text', [18, 19, 25, 1042, 1043]],
  ['bytea', [17]],
  ['uuid', [2950]],
  ['date', [1082]],
  ['timestamp', [1114, 1184]],
  ['boolean', [16]],
  ['float', [700, 701]],
  ['json', [114, 3802]],
  ['array', [199, 1000, 1001, 1002, 1003, 1005, 1007, 1009, 1014, 1015, 1016, 1021, 1022, 1028]],
  ['array', [1115, 1182, 1185, 1231, 2951, 3807]],
];
const KINDS = new Map(OIDS.flatMap(([kind, oids]) => oids.map((oid) => [oid, kind] as const)));

/** From here on OIDs are assigned by initdb and by users. */
const FIRST_ASSIGNED_OID = 10_000;

export const kindOf = (typeOid: number): Kind =>
  KINDS.get(typeOid) ?? (typeOid >= FIRST_ASSIGNED_OID ? 'custom' : 'other');

/** Format codes as Bind has them: none for all text, one for all values, or one for each. */
export type Formats = readonly number[];

export const ALL_TEXT: Formats = [];

export const isBinary = (formats: Formats, index: number): boolean =>
  formats.length > 0 && formats[formats.length === 1 ? 0 : index] === 1;
