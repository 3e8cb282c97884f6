import { workerData } from 'node:worker_threads';
import { loadParser, makeShape } from '../sql/shape.js';
import { chunksOf } from './chunks.js';
import { splitLines } from './lines.js';
import type { ShapesBatch, ShapesJob } from './shapes-ahead.js';

// The thread of `ShapesAhead`. It checks nothing: damage ends it, and the reader names the cause.

const SHAPE_LINE = '{"kind":"shape"';
const OPEN_BRACE = SHAPE_LINE.charCodeAt(0);
const BATCH_SHAPES = 32;
/** How far it may get ahead of the reader, which bounds the memory of the shapes that wait. */
const LEAD_CHARACTERS = 500_000;

const { file, port, taken }: ShapesJob = workerData;
const batch: ShapesBatch = new Map();
let seen = 0;

function flush(): void {
  if (batch.size > 0) port.postMessage(batch);
  batch.clear();
}

/** Both counts wrap round at 32 bits. */
const leadOver = (count: number) => (seen - count) | 0;

function line(bytes: Buffer, from: number, to: number): void {
  if (bytes[from] !== OPEN_BRACE || bytes.toString('latin1', from, from + SHAPE_LINE.length) !== SHAPE_LINE) return;
  const { text, unparsed }: { text: string; unparsed?: boolean } = JSON.parse(bytes.toString('utf8', from, to));
  if (unparsed) return;
  for (let count = Atomics.load(taken, 0); leadOver(count) > LEAD_CHARACTERS; count = Atomics.load(taken, 0)) {
    flush();
    Atomics.wait(taken, 0, count);
  }
  seen = (seen + text.length) | 0;
  if (leadOver(Atomics.load(taken, 0)) <= 0) return;
  const shape = makeShape(text);
  // The reader, with its larger stack, may be able to parse it.
  batch.set(text, shape.kind === 'unparsed' ? undefined : shape);
  if (batch.size >= BATCH_SHAPES) flush();
}

await loadParser();
// Reading by position moves no offset, which `/dev/stdin` shares with the reader on some systems.
const chunks = chunksOf(file, () => {}, 0);
await splitLines(chunks, { line });
flush();
