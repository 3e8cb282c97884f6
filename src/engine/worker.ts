import { on } from 'node:events';
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { faultOf } from '../report/collect/collector.js';
import { loadParser } from '../sql/shape.js';
import type { FromWorker, ToWorker, WorkerSetup } from './messages.js';
import { Pipeline } from './pipeline.js';

const setup = workerData as WorkerSetup;
const port = parentPort as MessagePort;
const reply = (message: FromWorker) => port.postMessage(message, message.kind === 'done' ? [message.buffer] : []);

const pipeline = new Pipeline(setup);
const calls = pipeline.calls();
if (setup.log !== undefined) {
  const { QueryLog } = await import('../report/query-log.js');
  pipeline.log = new QueryLog(setup.log, setup.storeValues);
}
if (setup.capture) {
  const { CaptureWriter } = await import('../report/capture/writer.js');
  const { descriptor, origin } = setup.capture;
  pipeline.capture = new CaptureWriter(descriptor, origin, pipeline.collector.hints, setup.storeValues);
}
await loadParser();

for await (const [message] of on(port, 'message') as AsyncIterable<[ToWorker]>) {
  if (message.kind === 'batch') {
    await pipeline.take(message);
    const { counts, gaps } = pipeline.collector.figures;
    reply({ kind: 'done', buffer: message.buffer, statements: counts.statements + gaps.dropped });
  } else if (message.kind === 'lost') pipeline.event(message);
  else {
    const { id, method, argument } = message;
    await (calls[method] as (argument: unknown) => Promise<unknown>)(argument).then(
      (value) => reply({ kind: 'answer', id, value }),
      (error) => reply({ kind: 'answer', id, fault: faultOf(error) }),
    );
  }
}
