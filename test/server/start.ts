import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { startServer } from '../../src/server/server.js';
import { sampleSource } from './sample.js';

/** Starts a server that closes with the test. Whatever it listens on, `send` reaches it over loopback. */
export async function start({ host = '127.0.0.1', port = 0, source = sampleSource(), ...options } = {}) {
  const connection = { host: '127.0.0.1', port: 6543 };
  const server = await startServer({ listen: { host, port }, source, resettable: true, connection, ...options });
  onTestFinished(() => server.close());
  const bound = Number(new URL(server.url).port);

  /** Takes `GET /path`. Unlike fetch, it can set Host and Origin. */
  async function send(line, { headers = {}, body = undefined } = {}) {
    const [method, path] = line.split(' ');
    const sent = request({ host: '127.0.0.1', port: bound, method, path, headers, agent: false }).end(body);
    const [response] = await once(sent, 'response');
    const content = await text(response);
    const isJson = response.headers['content-type']?.startsWith('application/json');
    return { status: response.statusCode, headers: response.headers, body: isJson ? JSON.parse(content) : content };
  }
  return { ...server, port: bound, source, send };
}
