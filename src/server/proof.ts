import type { FastifyInstance } from 'fastify';
import type { Declined, Prover } from '../cures/proof/answers.js';
import { HttpError } from './http-error.js';

type ById = { Params: { id: string } };

const NOT_LIVE: Declined = { declined: 'Statements are run on demand only under "pgsleuth serve".' };

async function answer<Answer extends object>(
  asked: Promise<Answer | Declined | undefined> | undefined,
  unknown: string,
): Promise<Answer> {
  const result = await (asked ?? Promise.resolve(NOT_LIVE)).catch((error: Error) => {
    throw new HttpError(503, `Analysis is not available (${error.message}).`);
  });
  if (result === undefined) throw new HttpError(404, unknown);
  if ('declined' in result) throw new HttpError(409, result.declined);
  return result;
}

/** The routes that run statements on the user's database. They are POSTs, so that no link or prefetch runs one. */
export function addProof(app: FastifyInstance, prover: Prover | undefined): void {
  app.post<ById>('/api/findings/:id/proof', ({ params: { id } }) =>
    answer(prover?.prove(id), `No finding has the id "${id}".`),
  );
  app.post<ById>('/api/log/:id/explain', ({ params: { id } }) =>
    answer(prover?.explainEntry(Number(id)), `No recent statement has the sequence number "${id}".`),
  );
  app.post<ById>('/api/shapes/:id/explain', ({ params: { id } }) =>
    answer(prover?.explainShape(id), `No statement has the id "${id}".`),
  );
}
