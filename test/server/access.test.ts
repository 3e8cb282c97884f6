import { describe, expect, test } from 'vitest';
import { start } from './start.js';

const PATHS = ['/', '/app.js', '/api/report', '/api/log', '/api/events', '/%61pi/report', '/healthz/x', '/nope'];

describe('on loopback', () => {
  test('serves loopback names on any port, with no token', async () => {
    const { send, link, url } = await start();
    expect(link).toBe(url);
    for (const host of ['localhost:1', 'LOCALHOST', '127.0.0.1:7654', '[::1]:7654', 'app.localhost:80']) {
      expect((await send('GET /api/report', { headers: { host } })).status, host).toBe(200);
    }
  });

  test('refuses a foreign Host', async () => {
    const { send } = await start();
    for (const host of ['a.test', 'localhost.a.test', '127.0.0.1.a.test', 'notlocalhost', 'a.test@localhost']) {
      for (const path of PATHS) {
        const { status, body } = await send(`GET ${path}`, { headers: { host } });
        expect([status, body.error], host + path).toEqual([403, expect.stringContaining('Host')]);
      }
    }
  });

  test('takes writes from its own origin alone', async () => {
    const { send, url, source } = await start();
    for (const origin of ['https://a.test', 'http://127.0.0.1:1', 'null', '']) {
      for (const line of ['POST /api/reset', 'POST /api/scopes', 'DELETE /api/scopes/s1']) {
        const { status, body } = await send(line, { headers: { origin } });
        expect([status, body.error]).toEqual([403, expect.stringContaining('origin')]);
      }
    }
    expect(source.calls).toEqual([]);
    expect((await send('POST /api/reset', { headers: { origin: url } })).status).toBe(204);
  });

  test('sends a strict policy, and lets no other origin read', async () => {
    const { send } = await start();
    for (const path of ['/', '/api/report', '/nope', '/%zz']) {
      const { headers } = await send(`GET ${path}`, { headers: { origin: 'https://a.test' } });
      expect(headers['content-security-policy']).toMatch(/^default-src 'none'.*frame-ancestors 'none'/);
      expect(headers['content-security-policy']).not.toContain('unsafe');
      expect(headers['x-content-type-options']).toBe('nosniff');
      expect(headers).not.toHaveProperty('access-control-allow-origin');
    }
  });

  test('asks for a token that was given, whatever its characters', async () => {
    const token = 'a+b/c=; &d';
    const { send, link } = await start({ token });
    expect((await send('GET /api/report')).status).toBe(401);
    expect((await send('GET /api/report', { headers: { authorization: `Bearer ${token}` } })).status).toBe(200);
    expect((await fetch(link)).status).toBe(200);
  });
});

describe('bound elsewhere', () => {
  test.each([undefined, ''])('makes a token if given %o, and needs it for all but /healthz', async (token) => {
    const { send, link, port } = await start({ host: '0.0.0.0', token });
    expect(link).toMatch(new RegExp(`^http://127.0.0.1:${port}/\\?token=[\\w-]{32}$`));
    expect((await send('GET /healthz', { headers: { host: 'sidecar:7654' } })).status).toBe(200);
    const wrong = { authorization: 'Bearer wrong', cookie: `pgsleuth_${port}=wrong` };
    for (const line of [...PATHS.map((path) => `GET ${path}`), 'POST /api/reset']) {
      expect((await send(line)).status, line).toBe(401);
      expect((await send(`${line}?token=wrong`, { headers: wrong })).status, line).toBe(401);
    }
  });

  test('turns the link into a cookie, which does not open it to other origins', async () => {
    const { send, link } = await start({ host: '0.0.0.0' });
    const page = await send(`GET /${new URL(link).search}`);
    const [cookie, ...attributes] = page.headers['set-cookie'][0].split('; ');
    expect(attributes).toEqual(['Path=/', 'HttpOnly', 'SameSite=Lax']);
    const headers = { cookie: `other=1; ${cookie}`, host: 'sidecar:7654' };
    expect((await send('GET /api/report', { headers })).status).toBe(200);
    expect((await send('POST /api/reset', { headers: { ...headers, origin: 'http://sidecar:7654' } })).status).toBe(
      204,
    );
    expect((await send('POST /api/reset', { headers: { ...headers, origin: 'http://sidecar:3000' } })).status).toBe(
      403,
    );
  });
});
