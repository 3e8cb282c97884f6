// JSON Schemas of the requests. Answers have none: a serializer schema would drop the fields that it does not list.
import type { FastifySchemaValidationError } from 'fastify';
import { RULE_IDS } from '../rules/finding.js';
import { HttpError } from './http-error.js';

const text = { type: 'string', maxLength: 1000 };

const until = { type: 'number' };

const query = (properties: object) => ({
  querystring: { type: 'object', additionalProperties: false, properties: { ...properties, token: {} } },
});

const paged = (properties: object = {}) =>
  query({
    offset: { type: 'integer', minimum: 0, maximum: 1e9, default: 0 },
    limit: { type: 'integer', minimum: 1, maximum: 1000, default: 100 },
    ...properties,
  });

export const schemas = {
  plain: query({}),
  findings: paged({ rule: { enum: RULE_IDS }, confidence: { enum: ['high', 'medium'] }, table: text, route: text }),
  units: paged({
    ...{ search: text, route: text, test: text, file: text, finding: text, until },
    sort: { enum: ['start', 'statements', 'rows', 'durationMs'] },
  }),
  why: { querystring: { ...query({ text: { ...text, pattern: '\\S' } }).querystring, required: ['text'] } },
  log: paged({ search: text, id: text, unit: text, finding: text, until }),
  breakdown: paged({
    ...{ search: text, name: text, file: text, finding: text },
    sort: { enum: ['units', 'statements', 'timeMs', 'wastedMs', 'share'], default: 'wastedMs' },
  }),
  shapes: paged({
    search: text,
    sort: { enum: ['calls', 'totalMs', 'p50Ms', 'p95Ms', 'rows', 'errors'], default: 'totalMs' },
  }),
  openScope: {
    ...query({}),
    body: {
      type: 'object',
      additionalProperties: false,
      required: ['name'],
      properties: {
        name: { ...text, minLength: 1 },
        database: { ...text, nullable: true },
        application: { ...text, nullable: true },
      },
    },
  },
};

/** Words the first violation with the field's name and what it may hold. */
export function describeViolation([error]: FastifySchemaValidationError[], part: string): HttpError {
  const noun = part === 'body' ? 'field' : 'query parameter';
  const field = error?.instancePath.slice(1);
  const { additionalProperty, missingProperty, allowedValues } = error?.params ?? {};
  if (additionalProperty !== undefined) return new HttpError(400, `Unknown ${noun} "${additionalProperty}".`);
  if (missingProperty !== undefined) return new HttpError(400, `The ${noun} "${missingProperty}" is required.`);
  if (!field) return new HttpError(400, 'The body must be a JSON object, such as {"name": "lists books"}.');
  const demand = Array.isArray(allowedValues) ? `must be one of ${allowedValues.join(', ')}` : error?.message;
  return new HttpError(400, `The ${noun} "${field}" ${demand}.`);
}
