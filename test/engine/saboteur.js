// Preloaded into pgsleuth, so that a test can fault its analysis thread by writing a word to its standard input.
import { BroadcastChannel, isMainThread } from 'node:worker_threads';

const channel = new BroadcastChannel('saboteur');
const gate = new Int32Array(new SharedArrayBuffer(4));
channel.unref();

if (isMainThread) {
  let worker;
  process.on('worker', (started) => {
    worker = started;
  });
  channel.onmessage = ({ data }) => console.error(data);
  process.stdin.setEncoding('utf8').on('data', (text) => {
    const word = text.trim();
    if (word === 'die') worker.terminate();
    else if (word === 'resume') Atomics.notify(gate, 0);
    else channel.postMessage({ word, gate });
  });
} else {
  channel.onmessage = ({ data }) => {
    if (data.word === 'throw') throw new Error('sabotage');
    channel.postMessage('stalled');
    Atomics.wait(data.gate, 0, 0, 60_000);
  };
}
