import type { Shape } from '../sql/shape.js';
import type { Statement } from '../statements/statement.js';
import type { StatementError } from './execution.js';

const NAME = '"[^"]+"';

/** Postgres's own wording for a violated constraint. The SQLSTATE is not enough, as a function can raise any. */
const VIOLATION = new RegExp(
  `^(?:duplicate key value|null value in column ${NAME}(?: of relation ${NAME})?|new row for relation ${NAME}|` +
    `(?:insert or update|update or delete) on table ${NAME}) violates [a-z -]+ constraint(?: ${NAME})?(?: on table ${NAME})?$`,
);
const ABOUT_A_NAME = /^(?:relation|column|schema|type|role|database) "?([^"]+?)"? (?:does not exist|already exists)$/;

/** By SQLSTATE, or by its class. */
const CONDITIONS: Readonly<Record<string, string>> = {
  '25P02': 'the transaction is aborted',
  '40001': 'serialization failure',
  '40P01': 'deadlock detected',
  '57014': 'statement cancelled',
  '08': 'connection exception',
  '0A': 'feature not supported',
  '21': 'cardinality violation',
  '22': 'invalid data',
  '23': 'constraint violation',
  '26': 'unknown prepared statement',
  '28': 'invalid authorization',
  '3D': 'unknown database',
  '3F': 'unknown schema',
  '42': 'syntax error or access rule violation',
  '53': 'insufficient resources',
  '54': 'limit exceeded',
  '55': 'object not in the required state',
  '57': 'operator intervention',
  P0: 'raised by a function',
};

export function failureOf({ code, message }: NonNullable<Statement['error']>, shape: Shape): StatementError {
  // A name that is not in the text came from a value, as in `$1::regclass`.
  const name = ABOUT_A_NAME.exec(message)?.[1];
  const harmless =
    name === undefined
      ? VIOLATION.test(message)
      : shape.text.replaceAll('"', '').toLowerCase().includes(name.toLowerCase());
  return {
    code,
    message: harmless ? message : (CONDITIONS[code] ?? CONDITIONS[code.slice(0, 2)] ?? 'error'),
    original: shape.secret ? undefined : message,
  };
}
