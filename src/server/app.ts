import type { RequestListener } from 'node:http';
import { type FastifyError, type FastifyReply, fastify } from 'fastify';
import type { ReportSource } from '../views/views.js';
import { type Access, checkAccess } from './access.js';
import { addApi } from './api.js';
import type { ApiError, Info } from './api-types.js';
import { ASSETS, type Asset, contentPolicy, readAsset } from './assets.js';
import { addEvents } from './events.js';
import { HttpError } from './http-error.js';
import { addProof } from './proof.js';
import { describeViolation } from './schemas.js';

const MAX_BODY_BYTES = 16_384;
/** A client that reads nothing of an answer for one such period, or at most two, is cut off, which frees the answer. */
const STALL_MS = 30_000;

const HEADERS = new Map([
  [
    'content-security-policy',
    contentPolicy(
      "script-src 'self'",
      "style-src 'self'",
      "img-src 'self'",
      "connect-src 'self'",
      "frame-ancestors 'none'",
    ),
  ],
  ['cache-control', 'no-store'],
  ['cross-origin-resource-policy', 'same-origin'],
  ['referrer-policy', 'same-origin'],
  ['x-content-type-options', 'nosniff'],
]);

function refuse(error: FastifyError, _request: unknown, reply: FastifyReply): void {
  const status = error.statusCode ?? 500;
  if (status === 503) reply.header('retry-after', 1);
  const message = status === 413 ? `The body is over ${MAX_BODY_BYTES} bytes.` : error.message;
  reply.code(status).send({ error: message } satisfies ApiError);
}

async function parseBody(_request: unknown, body: string): Promise<unknown> {
  try {
    return body.trim() === '' ? undefined : JSON.parse(body);
  } catch (error) {
    throw new HttpError(400, `The body is not valid JSON: ${(error as Error).message}.`);
  }
}

/** Builds the request handler. The caller owns the socket. */
export async function createApp(
  source: ReportSource,
  info: Info,
  access: Access,
  project: string,
): Promise<RequestListener> {
  const app = fastify({
    bodyLimit: MAX_BODY_BYTES,
    // With strictNumbers, "Infinity" is coerced to an integer and then escapes its maximum.
    ajv: { customOptions: { removeAdditional: false, coerceTypes: true, strictNumbers: false } },
    schemaErrorFormatter: describeViolation,
    frameworkErrors: refuse,
    routerOptions: { maxParamLength: 1000 },
  });

  // Test hooks use whatever HTTP client is at hand, so every body is read as JSON, whatever its declared type.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', { parseAs: 'string' }, parseBody);

  app.addHook('onRequest', async (request, reply) => checkAccess(request, reply, access));
  app.addHook('onSend', async (_request, reply) => {
    reply.raw.setTimeout(STALL_MS);
  });
  app.setErrorHandler(refuse);
  app.setNotFoundHandler(async ({ method, url }) => {
    throw new HttpError(404, `There is no route ${method} ${url.split('?')[0]}.`);
  });

  addApi(app, source, info, project);
  addProof(app, info.resettable ? source.prover : undefined, source);
  addEvents(app, source);
  for (const [name, type] of Object.entries(ASSETS)) {
    app.get(name === 'index.html' ? '/' : `/${name}`, async (_request, reply) =>
      reply.type(type).send(await readAsset(name as Asset)),
    );
  }

  await app.ready();
  return (request, response) => {
    response.setHeaders(HEADERS);
    app.routing(request, response);
  };
}
