// Builds protocol messages. Plain JavaScript, as the fuzzer uses it too.

const sized = (size, write) => (value) => {
  const bytes = Buffer.alloc(size);
  bytes[write](value);
  return bytes;
};
export const uint16 = sized(2, 'writeUInt16BE');
export const int16 = sized(2, 'writeInt16BE');
export const int32 = sized(4, 'writeInt32BE');
export const int64 = sized(8, 'writeBigInt64BE');

export const join = (...parts) => Buffer.concat(parts.flat(Infinity).map((part) => Buffer.from(part)));
const string = (text) => join(text, '\0');
const counted = (items, write) => [uint16(items.length), items.map(write)];
const value = (item) => (item === null ? int32(-1) : [int32(Buffer.byteLength(item)), item]);

export function message(type, ...parts) {
  const body = join(parts);
  return join(type, int32(body.length + 4), body);
}

export function startup(parameters = { user: 'app' }) {
  return message('', int32(196608), Object.entries(parameters).flat().map(string), '\0');
}

export const query = (sql) => message('Q', string(sql));
export const parse = (sql, name = '', types = []) => message('P', string(name), string(sql), counted(types, int32));
export const bind = (values = [], { statement = '', portal = '', formats = [], results = [] } = {}) =>
  message(
    'B',
    [string(portal), string(statement)],
    [counted(formats, uint16), counted(values, value), counted(results, uint16)],
  );
export const describeStatement = (name = '') => message('D', 'S', string(name));
export const describePortal = (name = '') => message('D', 'P', string(name));
export const execute = (portal = '', limit = 0) => message('E', string(portal), int32(limit));
export const closeStatement = (name) => message('C', 'S', string(name));
export const closePortal = (name) => message('C', 'P', string(name));
export const sync = message('S');
export const flush = message('H');
export const copyData = (data) => message('d', data);
export const copyDone = message('c');
export const copyFail = (reason) => message('f', string(reason));
/** Parse, Bind, Describe and Execute, all unnamed. */
export const extended = (sql, values = [], options = {}) =>
  join(parse(sql), bind(values, options), describePortal(), execute());

export const parsed = message('1');
export const bound = message('2');
export const ready = (status = 'I') => message('Z', status);
export const complete = (tag) => message('C', string(tag));
export const dataRow = (...values) => message('D', counted(values, value));
export const parameterDescription = (types) => message('t', counted(types, int32));
export const parameterStatus = (name, setting) => message('S', string(name), string(setting));
export const errorResponse = (code, text, severity = 'ERROR') =>
  message('E', ['S', string(severity), 'C', string(code), 'M', string(text)], '\0');
/** Takes `[name, typeOid]` for each column. */
export const rowDescription = (...columns) =>
  message(
    'T',
    counted(columns, ([name, type]) => [string(name), int32(0), int16(0), int32(type), int16(-1), int32(-1), int16(0)]),
  );
