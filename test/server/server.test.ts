import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { renderHtmlReport } from '../../src/server/html-report.js';
import { takeSnapshot } from '../../src/server/snapshot.js';
import { run } from '../support/cli.js';
import { finding, report, sampleSource } from './sample.js';
import { start } from './start.js';

test('rejects with the error of listen', async () => {
  const { port } = await start();
  await expect(start({ port })).rejects.toMatchObject({ code: 'EADDRINUSE' });
});

test('when lazy, loads Fastify at the first request and not before', async () => {
  const program = `
    import { createRequire } from 'node:module';
    import { startServer } from '${new URL('../../dist/server/server.js', import.meta.url)}';
    const loaded = () => Object.keys(createRequire(import.meta.url).cache).some((path) => path.includes('fastify'));
    const server = await startServer({ listen: { host: '127.0.0.1', port: 0 }, source: {}, lazy: true });
    const before = loaded();
    const answers = await Promise.all([1, 2].map(() => fetch(server.url + '/healthz')));
    console.log(JSON.stringify([before, ...answers.map(({ status }) => status), loaded()]));
    await server.close();`;
  const { stdout, stderr } = await run(process.execPath, ['--input-type=module'], { input: program });
  expect(stdout + stderr).toBe('[false,200,200,true]\n');
});

test('serves every asset itself, with under 100 kB of gzipped script', async () => {
  const { send } = await start();
  const page = await send('GET /');
  const assets = [...page.body.matchAll(/(?:src|href)="([^"]*)"/g)].map(([, path]) => path);
  expect(assets.sort()).toEqual(['./app.css', './app.js', './icon.svg']);
  for (const asset of assets) expect((await send(`GET ${asset.slice(1)}`)).status).toBe(200);
  expect(gzipSync((await send('GET /app.js')).body).length).toBeLessThan(100_000);
});

test('keeps the data of an HTML report inside its element', async () => {
  const title = '</script><!--<script>$& \u2028';
  const html = await renderHtmlReport(sampleSource({ report: report({ findings: [finding({ title })] }) }));
  const [, data] = /id="snapshot">([^<]*)<\/script>/.exec(html);
  expect(JSON.parse(data).report.findings[0].title).toBe(title);
  expect(html.match(/<\/script/gi)).toHaveLength(2);
});

test('bounds the waterfalls in a snapshot, and keeps at least an excerpt of those that findings point to', async () => {
  const timeline = Array(20_000).fill({ shape: 0, loop: 0, padding: 'x'.repeat(150) });
  const statements = { shapes: [{ id: 's' }], loops: [{ findingId: 'f1' }], timeline };
  const units = Array.from({ length: 10 }, (_, at) => ({ id: `u${at}`, ...statements }));
  const findings = ['forgotten', 'u9', 'u8', 'u7'].map((unitId) => finding({}, { unitId }));
  const snapshot = await takeSnapshot(sampleSource({ units, report: report({ findings }) }));
  const kept = snapshot.unitDetails.map((unit) => `${unit.id} ${unit.timeline.length}`);
  expect(kept).toEqual(['u9 20000', 'u8 20000', 'u7 50']);
});
