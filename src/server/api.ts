import type { FastifyInstance } from 'fastify';
import { findPlace, type ReportedFinding } from '../places/place.js';
import type { Finding } from '../rules/finding.js';
import type { BreakdownQuery, LogQuery, PageQuery, ReportSource, ShapeQuery, UnitQuery } from '../views/views.js';
import type { Info } from './api-types.js';
import { HttpError } from './http-error.js';
import { schemas } from './schemas.js';
import { codeOf } from './source-code.js';

type FindingQuery = PageQuery & Partial<Record<'rule' | 'confidence' | 'table' | 'route', string>>;
type WithId = { Params: { id: string } };
type ScopeBody = { name: string; database?: string | null; application?: string | null };

/** The source rejects only while analysis restarts or shuts down. */
const ask = <Answer>(answer: Promise<Answer>) =>
  answer.catch((error) => {
    throw new HttpError(503, `Analysis is not available (${error instanceof Error ? error.message : error}).`);
  });

function found<Item>(item: Item | undefined, message: string): Item {
  if (item === undefined) throw new HttpError(404, message);
  return item;
}

const matches = (finding: Finding, { rule, confidence, table, route }: FindingQuery) =>
  (!rule || finding.rule === rule) &&
  (!confidence || finding.confidence === confidence) &&
  (!table || finding.table === table || `${finding.schema}.${finding.table}` === table) &&
  (!route || finding.routes.includes(route));

/** The schemas admit nothing else that is not part of a view's query. */
const withoutToken = <Query extends object>({ token: _, ...query }: Query & { token?: unknown }) => query;

/** `project` is the folder whose code may be shown. */
export function addApi(app: FastifyInstance, source: ReportSource, info: Info, project: string): void {
  const plain = { schema: schemas.plain };

  async function finding(id: string): Promise<ReportedFinding> {
    const { findings, ignored } = await ask(source.report());
    return found(
      [...findings, ...ignored].find((it) => it.id === id),
      `No finding has the id "${id}".`,
    );
  }

  app.get('/healthz', async () => ({ status: 'ok' }));
  app.get('/api/info', plain, async () => info);
  app.get('/api/report', plain, () => ask(source.report()));
  app.get('/api/activity', plain, () => ask(source.activity()));

  app.get<{ Querystring: FindingQuery }>('/api/findings', { schema: schemas.findings }, async ({ query }) => {
    const all = (await ask(source.report())).findings.filter((finding) => matches(finding, query));
    return { total: all.length, items: all.slice(query.offset, query.offset + query.limit) };
  });

  app.get<WithId>('/api/findings/:id', plain, ({ params: { id } }) => finding(id));
  app.get<WithId>('/api/findings/:id/code', plain, async ({ params: { id } }) => {
    const { findings, ignored } = await ask(source.report());
    const place = found(findPlace([...findings, ...ignored], id), `No finding or place has the id "${id}".`);
    return codeOf(place, project, await ask(source.lastRun(place.id)));
  });

  app.get<{ Querystring: { text: string } }>('/api/why', { schema: schemas.why }, async ({ query }) => {
    const list = await ask(source.why(query.text));
    if (!list) throw new HttpError(409, 'This run keeps no repeats for that text. Give it to check as --why.');
    return list;
  });

  for (const of of ['routes', 'tests'] as const) {
    app.get<{ Querystring: Omit<BreakdownQuery, 'of'> }>(`/api/${of}`, { schema: schemas.breakdown }, ({ query }) =>
      ask(source.breakdown({ ...withoutToken(query), of })),
    );
  }

  app.get<{ Querystring: UnitQuery }>('/api/units', { schema: schemas.units }, ({ query }) =>
    ask(source.units(withoutToken(query))),
  );

  app.get<WithId>('/api/units/:id', plain, async ({ params: { id } }) =>
    found(await ask(source.unit(id)), `No recent unit of work has the id "${id}".`),
  );

  app.get<{ Querystring: LogQuery }>('/api/log', { schema: schemas.log }, ({ query }) =>
    ask(source.log(withoutToken(query))),
  );

  app.get<{ Querystring: ShapeQuery }>('/api/shapes', { schema: schemas.shapes }, ({ query }) =>
    ask(source.shapes(withoutToken(query))),
  );

  app.post('/api/reset', plain, async (_request, reply) => {
    if (!info.resettable) throw new HttpError(403, 'This run cannot be reset: its verdict must cover every statement.');
    await ask(source.reset());
    return reply.code(204).send();
  });

  app.delete('/api/before', plain, async (_request, reply) => {
    if (!info.resettable)
      throw new HttpError(403, 'This run is compared with its baseline, which cannot be changed here.');
    await ask(source.forgetBefore());
    return reply.code(204).send();
  });

  app.post<{ Body: ScopeBody }>('/api/scopes', { schema: schemas.openScope }, async ({ body }, reply) => {
    const { name, database, application } = body;
    const id = await ask(
      source.openScope({ name, database: database || undefined, application: application || undefined }),
    );
    if (id === undefined) throw new HttpError(429, 'Too many scopes are open. Close each with DELETE /api/scopes/ID.');
    return reply.code(201).send({ id });
  });

  app.delete<WithId>('/api/scopes/:id', plain, async ({ params: { id } }) =>
    found(await ask(source.closeScope(id)), `No open scope has the id "${id}".`),
  );
}
