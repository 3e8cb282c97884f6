import { createHash, timingSafeEqual } from 'node:crypto';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { isLoopback } from './address.js';
import { HttpError } from './http-error.js';

export interface Access {
  readonly token: string | undefined;
  readonly port: number;
  /** The name or address given to `listen`, if it led to loopback. */
  readonly loopbackName: string | undefined;
}

const digest = (text: string) => createHash('sha256').update(text).digest();
const same = (given: unknown, expected: string) =>
  typeof given === 'string' && timingSafeEqual(digest(given), digest(expected));

/**
 * Stops DNS rebinding, where a web page points its own name at 127.0.0.1. Any port will do, for the sake of tunnels.
 * Off loopback the server cannot know its names, and the token does this job.
 */
function checkHost(host: string, loopbackName: string): void {
  const parts = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::\d+)?$/.exec(host.toLowerCase());
  const name = parts?.[1] ?? parts?.[2] ?? '';
  if (isLoopback(name) || /(^|\.)localhost$/.test(name) || name === loopbackName.toLowerCase()) return;
  throw new HttpError(403, `The Host header "${host}" is not a loopback name. Use localhost or 127.0.0.1.`);
}

/** Browsers name the origin of every write; other clients send none. */
function checkOrigin({ method, headers: { origin, host } }: FastifyRequest): void {
  if (method === 'GET' || method === 'HEAD' || origin === undefined) return;
  if (URL.canParse(origin) && new URL(origin).host === host?.toLowerCase()) return;
  throw new HttpError(403, `Writes from another origin (${origin}) are refused.`);
}

function checkToken(request: FastifyRequest, reply: FastifyReply, token: string, port: number): void {
  // Cookies are shared between the ports of a host, so each server's has its own name.
  const cookie = `pgsleuth_${port}=${encodeURIComponent(token)}`;
  if (same((request.query as { token?: unknown } | null)?.token, token)) {
    reply.header('set-cookie', `${cookie}; Path=/; HttpOnly; SameSite=Lax`);
    return;
  }
  const { authorization = '', cookie: cookies = '' } = request.headers;
  if (same(/^Bearer +(.+)$/i.exec(authorization)?.[1], token)) return;
  if (cookies.split(';').some((given) => same(given.trim(), cookie))) return;
  reply.header('www-authenticate', 'Bearer');
  throw new HttpError(
    401,
    'The token is missing or wrong. Open the link that pgsleuth printed, or send "Authorization: Bearer TOKEN".',
  );
}

/** Throws unless the request may be served. */
export function checkAccess(request: FastifyRequest, reply: FastifyReply, access: Access): void {
  if (access.loopbackName !== undefined) checkHost(request.headers.host ?? '', access.loopbackName);
  checkOrigin(request);
  if (access.token && request.routeOptions.url !== '/healthz') checkToken(request, reply, access.token, access.port);
}
