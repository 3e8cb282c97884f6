import type { Statement } from '../statements/statement.js';
import type { Failure } from './execution.js';

/** Errors whose messages name only tables, columns and the like. */
const NAMES_ONLY = /^(?:42(?:P01|P07|701|702|703|710|803|883)|23(?:502|503|505|514)|25...|40...|57014|53300|08006)$/;

const CLASSES: Readonly<Record<string, string>> = {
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

/** `secret` says that the statement may hold a credential, which the message could quote. */
export function failureOf({ code, message }: NonNullable<Statement['error']>, secret: boolean): Failure {
  return {
    code,
    message: NAMES_ONLY.test(code) ? message : (CLASSES[code.slice(0, 2)] ?? 'error'),
    original: secret ? undefined : message,
  };
}
