// The entry point of the analysis thread, which handles the main thread's messages in order.
import { on } from 'node:events';
import { type MessagePort, parentPort } from 'node:worker_threads';
import { loadParser, makeShape } from '../sql/shape.js';
import { faultOf } from './collector.js';
import { PAUSE_MS, SLICE_MS } from './limits.js';
import { type FromWorker, SLOW_CALLS, type ToWorker, type WorkerSetup } from './messages.js';
import { Pipeline } from './pipeline.js';

const port = parentPort as MessagePort;
// Where Node has no navigator, pg looks for Cloudflare by loading all of fetch, which costs 10 MB and 50 ms.
if (!('navigator' in globalThis)) Object.assign(globalThis, { navigator: { userAgent: 'Node.js' } });

const reply = (message: FromWorker) => port.postMessage(message, message.kind === 'done' ? [message.buffer] : []);

await loadParser();
// The first parse is slow, and the thread has nothing else to do yet.
makeShape('SELECT a FROM b WHERE c = $1');

// The first message is the setup.
const messages = on(port, 'message');
const [setup] = (await messages.next()).value as [WorkerSetup];
if (setup.upstream?.user !== undefined) await import('./read-catalog.js');
const pipeline = new Pipeline(setup);
const calls = pipeline.calls();
if (setup.log !== undefined) {
  const { QueryLog } = await import('../formats/query-log.js');
  pipeline.log = new QueryLog(setup.log, setup.storeValues);
}
if (setup.capture) {
  const { CaptureWriter } = await import('../capture/writer.js');
  pipeline.capture = new CaptureWriter(setup.capture, pipeline.collector.hints, setup.storeValues);
}

let nextSlice: NodeJS.Immediate | undefined;

/** Does the work that analysis has put off, in slices between the messages. */
function workBetweenMessages(): void {
  const { collector } = pipeline;
  if (nextSlice || !collector.hasWork) return;
  nextSlice = setImmediate(() => {
    for (const until = performance.now() + SLICE_MS; collector.hasWork && performance.now() < until; ) collector.step();
    nextSlice = undefined;
    if (collector.hasWork) workBetweenMessages();
    else reply({ kind: 'changed' });
  });
}

const pause = setTimeout(() => {
  pipeline.collector.pause();
  workBetweenMessages();
}, PAUSE_MS);

for await (const [message] of messages as AsyncIterable<[ToWorker]>) {
  if (message.kind === 'batch') {
    await pipeline.take(message);
    pause.refresh();
    workBetweenMessages();
    const { counts, gaps } = pipeline.collector.figures;
    reply({ kind: 'done', buffer: message.buffer, statements: counts.statements + gaps.dropped });
  } else if (message.kind === 'lost') pipeline.event(message);
  else if (message.kind === 'event') pipeline.event(message.event);
  else if (message.kind === 'login') pipeline.logins.add(message.server, message.login);
  else if (message.kind === 'policy') pipeline.collector.policies.change(message.policy);
  else {
    const { id, method, argument } = message;
    const answered = (calls[method] as (argument: unknown) => Promise<unknown>)(argument).then(
      (value) => reply({ kind: 'answer', id, value }),
      (error) => reply({ kind: 'answer', id, fault: faultOf(error) }),
    );
    if (!SLOW_CALLS.includes(method)) await answered;
  }
}
