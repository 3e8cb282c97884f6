import type { FastifyInstance } from 'fastify';
import type { Declined, Prover } from '../cures/proof/answers.js';
import type { ReportViews } from '../views/views.js';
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
export function addProof(app: FastifyInstance, prover: Prover | undefined, views: Pick<ReportViews, 'log'>): void {
  /** A bare sequence number is taken to be of this run. */
  async function explainEntry(live: Prover, id: string) {
    const sequence = /^\d+$/.test(id) ? Number(id) : (await views.log({ id, offset: 0, limit: 1 })).items[0]?.sequence;
    return sequence === undefined ? undefined : live.explainEntry(sequence);
  }

  app.post<ById>('/api/findings/:id/proof', ({ params: { id } }) =>
    answer(prover?.prove(id), `No finding has the id "${id}".`),
  );
  app.post<ById>('/api/log/:id/explain', ({ params: { id } }) =>
    answer(
      prover && explainEntry(prover, id),
      `No recent statement has the id "${id}". It is too old, or was sent before pgsleuth was cleared or restarted.`,
    ),
  );
  app.post<ById>('/api/shapes/:id/explain', ({ params: { id } }) =>
    answer(prover?.explainShape(id), `No statement has the id "${id}".`),
  );
}
