import { on } from 'node:events';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MessageChannel, Worker } from 'node:worker_threads';
import { expect, onTestFinished, test } from 'vitest';
import { PARSE_AHEAD_BYTES } from '../../src/engine/limits.js';
import { makeShape } from '../../src/sql/shape.js';
import { loop, SCHEMA } from '../analysis/library.js';
import { recordSimulation } from '../analysis/recording.js';
import { query, range } from '../analysis/simulation.js';
import { bin, pgsleuth, run, scratch } from '../support/cli.js';

/** Loops among more SQL than the thread may get ahead by. */
function record() {
  const cwd = scratch();
  const file = join(cwd, 'run.capture');
  recordSimulation(file, SCHEMA, (simulation) => {
    for (const n of range(60)) {
      simulation.run(
        range(50).map((m) => query(`SELECT ${range(16).map((c) => `name AS c${n}_${m}_${c}`)} FROM authors`)),
      );
      simulation.run(loop(range(4)));
    }
  });
  expect(statSync(file).size).toBeGreaterThan(PARSE_AHEAD_BYTES);
  return { cwd, file, lines: readFileSync(file, 'utf8').split('\n') };
}

/** A pipe cannot be read twice, so it gets no thread. */
async function reportsOf(cwd) {
  const script = 'cat run.capture | "$0" "$1" analyze /dev/stdin --json -';
  const piped = await run('sh', ['-c', script, process.execPath, bin], { cwd });
  return [piped, await pgsleuth(['analyze', 'run.capture', '--json', '-'], { cwd })].map((it) => JSON.parse(it.stdout));
}

test('the thread sends the shapes that the reader would make, and goes on as the reader does', async () => {
  const { file, lines } = record();
  const texts = lines.filter((line) => line.startsWith('{"kind":"shape"')).map((line) => JSON.parse(line).text);
  const { port1, port2 } = new MessageChannel();
  const taken = new Int32Array(new SharedArrayBuffer(4));
  const thread = new Worker(new URL('../../dist/worker/shapes-thread.js', import.meta.url), {
    workerData: { file, port: port2, taken },
    transferList: [port2],
  });
  onTestFinished(() => thread.terminate());
  const sent = [];
  for await (const [batch] of on(port1, 'message')) {
    sent.push(...batch);
    for (const text of batch.keys()) Atomics.add(taken, 0, text.length);
    Atomics.notify(taken, 0);
    if (sent.length === texts.length) break;
  }
  expect(sent).toEqual(texts.map((text) => [text, makeShape(text)]));
});

test('the report is the same with the thread as without', async () => {
  const [piped, ahead] = await reportsOf(record().cwd);
  expect(ahead.findings).toMatchObject([{ confidence: 'high', statements: 240 }]);
  expect(ahead).toEqual(piped);
});

test.each([300, 900, 1_500, 3_000])('also after statements that nest %i deep', async (depth) => {
  const { cwd, file, lines } = record();
  const sum = `id${' + id'.repeat(depth)}`;
  const at = lines.findLastIndex((line) => line.includes('AS c40_'));
  for (const text of [`SELECT ${sum} FROM authors`, `CREATE TABLE sums (id int CHECK (${sum} > id))`])
    lines.splice(at, 0, JSON.stringify({ kind: 'shape', ref: 0, text }));
  writeFileSync(file, lines.join('\n'));
  const [piped, ahead] = await reportsOf(cwd);
  expect(ahead.findings).toHaveLength(1);
  expect(ahead).toEqual(piped);
});

test('damage that the thread meets first is named by its line', async () => {
  const { cwd, file, lines } = record();
  const at = lines.findLastIndex((line) => line.startsWith('{"kind":"shape"'));
  writeFileSync(file, lines.with(at, '{"kind":"shape","ref":').join('\n'));
  const { code, stderr } = await pgsleuth(['analyze', 'run.capture'], { cwd });
  expect([code, stderr]).toEqual([2, expect.stringContaining(`run.capture is damaged at line ${at + 1}:`)]);
});
